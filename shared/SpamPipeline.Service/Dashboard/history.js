// The selected qubit: its latest numbers, and each error over time with its band and its alerts.
function drawQubit(view, qubit) {
  const measured = view.qubits.get(qubit);
  const status = isDead(view, qubit) ? 'Dead' : measured?.status === 'noAncilla' ? 'No ancilla' : null;
  show('qubit-title', `Qubit ${qubit}`);
  show('qubit',
    status && html('p', { class: 'warning' }, `${status}: ${measured?.reason ?? 'no reason was given'}`),
    html('dl', {}, errorsOf(measured).map(name => html('div', {},
      html('dt', {}, parameters[name]),
      html('dd', {}, percent(measured[name].value), html('span', { class: 'note' }, intervalOf(measured[name])?.map(percent).join(' to ') ?? 'no interval'))))));
}

/** One point for each measurement, oldest first: a value that was carried forward keeps its own time. */
function seriesOf(readings, name) {
  const points = new Map();
  for (const reading of readings.filter(reading => reading[name])) {
    const time = Date.parse(reading[name].measuredAt ?? reading.measuredAt);
    if (Number.isFinite(time) && !points.has(time)) points.set(time, { time, estimate: reading[name], interval: intervalOf(reading[name]) });
  }
  return [...points.values()].sort((a, b) => a.time - b.time);
}

function drawHistory(view, qubit, readings, parameter) {
  const names = parameter.startsWith('readout') && readings.some(reading => reading.readout0) ? ['readout0', 'readout1'] : ['spam0', 'spam1'];
  const strips = ['preparation', ...names].map(name => ({ name, points: seriesOf(readings, name) })).filter(strip => strip.points.length > 0);
  if (strips.length === 0) {
    show('history', note('This qubit has not been measured.'));
    return;
  }

  const times = strips.flatMap(strip => strip.points.map(point => point.time));
  const [first, last] = [Math.min(...times), Math.max(...times)];
  const alerts = view.alerts.filter(alert => (!alert.qubits?.length || alert.qubits.includes(qubit)) && Date.parse(alert.measuredAt) >= first);
  const end = Math.max(last, ...alerts.map(alert => Date.parse(alert.measuredAt)));
  const [width, left] = [byId('history').clientWidth, 44];
  const pitch = (view.points.length > 60 ? 468 : 300) / strips.length;
  const bottom = pitch * strips.length;
  const x = time => left + 10 + (width - left - 24) * (end > first ? (time - first) / (end - first) : 0.5);

  function strip({ name, points }, index) {
    const ticks = ticksTo(Math.max(...points.map(point => point.interval?.[1] ?? point.estimate.value)), pitch > 120 ? 4 : 3);
    const y = value => pitch * (index + 1) - 6 - (pitch - 34) * Math.max(0, value) / ticks.at(-1);
    const edge = side => points.map(point => `${x(point.time)},${y(point.interval?.[side] ?? point.estimate.value)}`);
    return svg('g', { class: name },
      svg('text', { class: 'caption', x: left, y: pitch * index + 19 }, parameters[name]),
      gridLines(ticks, y, left, width),
      points.some(point => point.interval) && svg('polygon', { class: 'band', 'stroke-width': points.length === 1 ? 10 : 0, 'stroke-linejoin': 'bevel', points: [...edge(1), ...edge(0).reverse()].join(' ') }),
      svg('polyline', { class: 'trace', points: points.map(point => `${x(point.time)},${y(point.estimate.value)}`).join(' ') }),
      points.map(point => svg('circle', { class: 'point', cx: x(point.time), cy: y(point.estimate.value), r: points.length > 60 ? 1.5 : 3 },
        svg('title', {}, `${timeOf(point.time)}\n${describe(name, point.estimate)}`))));
  }

  function alertMark(alert) {
    const at = x(Date.parse(alert.measuredAt));
    return svg('g', { class: 'alert-mark' }, svg('title', {}, alert.message), svg('line', { x1: at, x2: at, y1: 14, y2: bottom - 6 }), flag(at, 9, 7, alert.status));
  }

  const steps = Math.min(4, Math.max(1, Math.floor(width / 130)), Math.floor((end - first) / 6e4));
  const labels = Array.from({ length: steps + 1 }, (_, i) => {
    const time = first + (end - first) * (steps ? i / steps : 0.5);
    const anchor = steps === 0 ? 'middle' : i === 0 ? 'start' : i === steps ? 'end' : 'middle';
    const day = end - first > 300 * 864e5 ? new Date(time).toISOString().slice(0, 10) : dayOf(time);
    return svg('text', { x: x(time), y: bottom + 12, 'text-anchor': anchor }, end - first < 4 * 864e5 ? `${day} ${clockOf(time)}` : day);
  });
  const label = `History of qubit ${qubit}: ${plural(readings.length, 'calibration')} from ${timeOf(first)} to ${timeOf(last)}, ${plural(alerts.length, 'alert')}`;
  show('history', svg('svg', { width, height: bottom + 18, role: 'img', 'aria-label': label }, alerts.map(alertMark), strips.map(strip), labels));
}
