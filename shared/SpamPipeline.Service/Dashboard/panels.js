// The device's headline figures, its alerts and its sweeps.
const isUnfinished = sweep => ['planned', 'waiting', 'fitting'].includes(sweep.status);
const stamp = time => html('time', { class: 'note', datetime: time }, timeOf(time));
const badge = (text, attention) => html('span', { class: attention ? 'badge attention' : 'badge' }, text);

function drawSummary(view) {
  const { device, calibration } = view;
  const working = view.points.map((_, qubit) => qubit).filter(qubit => !isDead(view, qubit));
  const typical = name => percent(median(working.map(qubit => valueOf(view.qubits.get(qubit), name)).filter(value => value !== undefined)));
  const names = [...view.qubits.values()].some(qubit => qubit.readout0) ? ['preparation', 'readout0', 'readout1'] : ['spam0', 'spam1'];
  const tile = (label, value) => html('div', { class: 'card' }, html('dt', {}, label), html('dd', {}, value));
  document.title = `${device.name} · SpamPipeline`;
  show('name', device.name);
  show('about', [device.backend, plural(view.edges.length, 'coupler'), calibration ? `calibrated ${timeOf(calibration.measuredAt)}` : 'not calibrated'].join(' · '));
  show('summary',
    tile('Working qubits', `${working.length} of ${device.qubitCount}`),
    names.map(name => tile(`Median ${parameters[name].toLowerCase()}`, typical(name))),
    tile('Open alerts', view.alerts.filter(alert => alert.status === 'open').length));
}

function drawAlerts(view, select) {
  const isOpen = alert => alert.status === 'open';
  const link = qubit => html('button', { class: 'link', type: 'button', click: () => { select(qubit); nodeOf(qubit)?.focus(); } }, `Qubit ${qubit}`);
  show('alerts', view.alerts.length === 0 && html('li', { class: 'note' }, 'No alerts.'),
    [...view.alerts].sort((a, b) => isOpen(b) - isOpen(a)).map(alert => html('li', {},
      html('div', { class: 'row' },
        badge(isOpen(alert) ? `▲ ${alert.severity}` : 'resolved', isOpen(alert)), html('b', {}, alert.kind),
        alert.qubits?.length > 4 ? plural(alert.qubits.length, 'qubit') : (alert.qubits ?? []).map(link), stamp(alert.measuredAt)),
      html('p', {}, alert.message))));
}

function drawSweeps(sweeps) {
  show('sweeps', sweeps.length === 0 && html('li', { class: 'note' }, 'No sweeps yet.'), sweeps.map(sweep => {
    const { cost, progress: done } = sweep;
    const costs = [plural(cost.jobs, 'job'), plural(cost.circuits, 'circuit'), plural(cost.executions, 'shot'), `${cost.seconds.toFixed(1)} s estimated`,
      cost.usd != null && `$${cost.usd.toFixed(2)}`, sweep.chargedSeconds != null && `${sweep.chargedSeconds.toFixed(1)} s charged`];
    return html('li', {},
      html('div', { class: 'row' }, badge(sweep.status, ['failed', 'partial'].includes(sweep.status)), html('b', {}, sweep.protocols.join(', ')), stamp(sweep.createdAt)),
      done && [
        html('progress', { 'aria-label': 'Sweep progress', max: 3, value: (done.groupsReady + done.groupsFitted) / (done.groups || 1) + done.circuitsDone / (done.circuits || 1) }),
        note(`${done.circuitsDone} of ${done.circuits} circuits run · ${done.groupsFitted} of ${done.groups} groups fitted`),
      ],
      note(costs.filter(Boolean).join(' · ')),
      sweep.error && html('p', { class: 'warning' }, sweep.error));
  }));
}
