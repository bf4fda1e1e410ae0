// The device's headline figures, its alerts and its sweeps.
const isUnfinished = sweep => ['planned', 'waiting', 'fitting'].includes(sweep.status);
const stamp = time => html('time', { class: 'note', datetime: time }, timeOf(time));
const badge = (text, attention) => html('span', { class: attention ? 'badge attention' : 'badge' }, text);

const tile = (label, value) => html('div', { class: 'card' }, html('dt', {}, label), html('dd', {}, value));

/** An alert on more qubits than this gives only their number. */
const mostLinkedQubits = 4;

function drawSummary(view) {
  const { device } = view;
  const working = range(device.qubitCount).filter(qubit => !isDead(view, qubit));
  const anySeparated = [...view.qubits.values()].some(qubit => qubit.readout0);
  const names = anySeparated ? separatedErrors : combinedErrors;

  function medianTile(name) {
    const values = working.map(qubit => valueOf(view.qubits.get(qubit), name));
    const known = values.filter(value => value !== undefined);
    return tile(`Median ${parameters[name].toLowerCase()}`, percent(median(known)));
  }

  document.title = `${device.name} · SpamPipeline`;
  show('name', device.name);
  show('about', [device.backend, plural(view.edges.length, 'coupler'), calibrationText(view)].join(' · '));
  byId('simulated').hidden = !view.calibration || !holdsSimulated(view.calibration);
  show('device-actions', deleteButton(device));
  show(
    'summary',
    tile('Working qubits', `${working.length} of ${device.qubitCount}`),
    names.map(medianTile),
    tile('Open alerts', view.alerts.filter(isOpen).length),
  );
}

function drawWarnings({ calibration }) {
  const warnings = calibration?.warnings ?? [];
  show('warnings', warningNotes(warnings));
  byId('warnings').hidden = warnings.length === 0;
}

const needsAttention = alert => isOpen(alert) && !alert.acknowledgedAt;

function drawAlerts(view, select) {
  const byUrgency = (a, b) => isOpen(b) - isOpen(a) || needsAttention(b) - needsAttention(a);
  const alerts = [...view.alerts].sort(byUrgency);
  const items = alerts.map(alert => alertItem(view, alert, select));
  show('alerts', items.length > 0 ? items : html('li', { class: 'note' }, 'No alerts.'));
  offerDownloads(view, 'alerts', alerts.length > 0 && (() => alerts.map(alertRecord)));
}

const alertRecord = alert => ({
  id: alert.id,
  status: alert.status,
  severity: alert.severity,
  kind: alert.kind,
  qubits: alert.qubits?.join(' '),
  parameter: alert.parameter,
  before: alert.before,
  after: alert.after,
  measuredAt: dateCell(alert.measuredAt),
  acknowledgedAt: dateCell(alert.acknowledgedAt),
  message: alert.message,
});

function alertItem(view, alert, select) {
  const qubits = alert.qubits ?? [];
  const status = badge(isOpen(alert) ? `▲ ${alert.severity}` : 'resolved', needsAttention(alert));
  const where =
    qubits.length > mostLinkedQubits ? plural(qubits.length, 'qubit') : qubits.map(qubit => qubitLink(qubit, select));
  const heading = html('div', { class: 'row' }, status, html('b', {}, alert.kind), where, stamp(alert.measuredAt));
  const acknowledged = alert.acknowledgedAt && note(`Acknowledged ${timeOf(alert.acknowledgedAt)}`);
  const action = needsAttention(alert) && acknowledgeButton(view.device, alert);
  return html('li', {}, heading, html('p', {}, alert.message), acknowledged, action);
}

function qubitLink(qubit, select) {
  function click() {
    select(qubit);
    nodeOf(qubit)?.focus();
  }

  return html('button', { class: 'link', type: 'button', click }, `Qubit ${qubit}`);
}

function drawSweeps(sweeps) {
  show('sweeps', sweeps.length > 0 ? sweeps.map(sweepItem) : html('li', { class: 'note' }, 'No sweeps yet.'));
}

function sweepItem(sweep) {
  const status = badge(sweep.status, ['failed', 'partial'].includes(sweep.status));
  const protocols = html('b', {}, sweep.protocols.join(', '));
  return html(
    'li',
    {},
    html('div', { class: 'row' }, status, protocols, stamp(sweep.createdAt)),
    sweep.progress && sweepProgress(sweep.progress),
    note(costText(sweep)),
    sweep.error && warningNote(sweep.error),
  );
}

/** Three stages count alike: circuits run, groups ready and groups fitted. */
function sweepProgress({ circuits, circuitsDone, groups, groupsReady, groupsFitted }) {
  const groupStages = (groupsReady + groupsFitted) / (groups || 1);
  const circuitStage = circuitsDone / (circuits || 1);
  return [
    html('progress', { 'aria-label': 'Sweep progress', max: 3, value: groupStages + circuitStage }),
    note(`${circuitsDone} of ${circuits} circuits run · ${groupsFitted} of ${groups} groups fitted`),
  ];
}

function costText({ cost, chargedSeconds }) {
  const parts = [
    plural(cost.jobs, 'job'),
    plural(cost.circuits, 'circuit'),
    plural(cost.executions, 'shot'),
    `${cost.seconds.toFixed(1)} s estimated`,
  ];
  if (cost.usd != null) parts.push(`$${cost.usd.toFixed(2)}`);
  if (chargedSeconds != null) parts.push(`${chargedSeconds.toFixed(1)} s charged`);
  return parts.join(' · ');
}
