// The selected qubit: its latest numbers, and each error over time with its band and its alerts.
const historySizes = { height: 300, besideTallGraph: 468, timeAxis: 18, timeBaseline: 12, leftGap: 10, rightGap: 14 };
const stripSizes = { captionBaseline: 19, captionRoom: 28, underPlot: 6, leastForMoreTicks: 120, loneBandWidth: 10 };
const alertMarkSizes = { flagMiddle: 9, flagRadius: 7, lineTop: 14 };
const millisecondsIn = { minute: 60_000, day: 86_400_000 };

function drawQubit(view, qubit) {
  const measured = view.qubits.get(qubit);
  const trouble = troubleOf(view, qubit);
  const figures = errorsOf(measured).map(name => errorFigure(name, measured[name], isSimulated(measured, name)));
  show('qubit-title', `Qubit ${qubit}`);
  show(
    'qubit',
    trouble && warningNote(`${trouble}: ${measured?.reason ?? 'no reason was given'}`),
    hasUncalibratedGates(view, qubit) && warningNote('Uncalibrated gates: its x or sx benchmark is stale or failed.'),
    measured?.preparationReported && note('The preparation error is IBM’s init_error, not a sweep’s measurement.'),
    (measured?.setAside ?? []).map(setAsideNote),
    html('dl', {}, figures),
    measured?.preparationSource && sourceNote(measured.preparationSource),
    measured?.crossCheck && crossCheckNote(measured.crossCheck),
  );
}

const methodWords = { separate: 'CNOTs to an ancilla', repeat: 'repeated reads' };
const agreementWords = { agree: 'agree', marginal: 'overlap little or not at all', disagree: 'disagree' };

function sourceNote({ method, poorFit }) {
  const source = `The preparation error is from ${methodWords[method]}`;
  return poorFit ? warningNote(`${source}, which the model does not fit.`) : note(`${source}.`);
}

function crossCheckNote(check) {
  const interval = method => intervalOf(check[method])?.map(finePercent).join(' to ') ?? 'no interval';
  const found = method => `${method} ${finePercent(check[method].value)} (${interval(method)})`;
  const when = check.measuredAt ? ` as of ${timeOf(check.measuredAt)}` : '';
  const words = `The two methods ${agreementWords[check.agreement]}${when}: ${found('separate')}, ${found('repeat')}.`;
  return check.agreement === 'disagree' ? warningNote(words) : note(words);
}

const carriedParts = { preparation: 'preparation error', detector: 'POVM', groupDetector: 'group’s POVM' };

function setAsideNote({ parameter, measuredAt }) {
  const when = measuredAt ? ` of ${timeOf(measuredAt)}` : '';
  if (parameter === 'cluster') return warningNote(`Set aside: its cluster${when}, since a member has changed.`);
  return warningNote(`Set aside: its ${carriedParts[parameter]}${when}, which its newer errors contradict.`);
}

const hasUncalibratedGates = (view, qubit) =>
  view.qubits.get(qubit)?.uncalibratedGates === true || (view.device.uncalibratedQubits ?? []).includes(qubit);

function troubleOf(view, qubit) {
  if (isDead(view, qubit)) return 'Dead';
  return view.qubits.get(qubit)?.status === 'noAncilla' ? 'No ancilla' : null;
}

function errorFigure(name, estimate, simulated) {
  const interval = html('span', { class: 'note' }, intervalText(estimate) ?? 'no interval');
  const title = html('dt', {}, parameters[name], simulated && ', simulated');
  return html('div', {}, title, html('dd', {}, percent(estimate.value), interval));
}

/** One point for each measurement, oldest first: a value that was carried forward keeps its own time. */
function seriesOf(readings, name) {
  const points = new Map();
  for (const reading of readings.filter(reading => reading[name])) {
    const estimate = reading[name];
    const time = Date.parse(estimate.measuredAt ?? reading.measuredAt);
    const simulated = isSimulated(reading, name);
    const reported = reading.preparationReported === true && !combinedErrors.includes(name);
    if (Number.isFinite(time) && !points.has(time)) points.set(time, { time, estimate, simulated, reported });
  }
  return [...points.values()].sort((a, b) => a.time - b.time);
}

function stripsOf(readings, parameter) {
  const showsReadout = parameter.startsWith('readout') && readings.some(reading => reading.readout0);
  const names = showsReadout ? separatedErrors : ['preparation', ...combinedErrors];
  const strips = names.map(name => ({ name, points: seriesOf(readings, name) }));
  return strips.filter(strip => strip.points.length > 0);
}

const alertTime = alert => Date.parse(alert.measuredAt);
const concerns = (alert, qubit) => !alert.qubits?.length || alert.qubits.includes(qubit);

function drawHistory(view, qubit, readings, parameter) {
  const strips = stripsOf(readings, parameter);
  if (strips.length === 0) {
    show('history', note('This qubit has not been measured.'));
    offerDownloads(view, 'history');
    return;
  }

  const times = strips.flatMap(strip => strip.points.map(point => point.time));
  const first = Math.min(...times);
  const last = Math.max(...times);
  const alerts = view.alerts.filter(alert => concerns(alert, qubit) && alertTime(alert) >= first);
  const chart = historyChart(view, strips.length, first, Math.max(last, ...alerts.map(alertTime)));
  const calibrations = `${plural(readings.length, 'calibration')} from ${timeOf(first)} to ${timeOf(last)}`;
  const label = `History of qubit ${qubit}: ${calibrations}, ${plural(alerts.length, 'alert')}`;
  const picture = svg(
    'svg',
    { width: chart.width, height: chart.bottom + historySizes.timeAxis, role: 'img', 'aria-label': label },
    alerts.map(alert => alertMark(chart, alert)),
    strips.map((strip, index) => historyStrip(chart, strip, index)),
    timeLabels(chart),
  );
  const anySimulated = strips.some(strip => strip.points.some(point => point.simulated));
  const hollow = svg('circle', { class: 'point simulated raw', r: 3 });
  show('history', picture, anySimulated && legend(legendItem('Simulated', hollow)));
  const record = reading => ({ qubit, measuredAt: dateCell(reading.measuredAt), ...errorCells(reading) });
  offerDownloads(view, 'history', () => readings.map(record));
}

/** The sizes and the time axis that every strip shares. */
function historyChart(view, stripCount, start, end) {
  const width = byId('history').clientWidth;
  const isBesideTallGraph = view.points.length > 60;
  const pitch = (isBesideTallGraph ? historySizes.besideTallGraph : historySizes.height) / stripCount;
  const duration = end - start;
  const left = axisWidth + historySizes.leftGap;
  const plotWidth = width - left - historySizes.rightGap;
  const x = time => left + plotWidth * (duration > 0 ? (time - start) / duration : 0.5);
  return { width, pitch, bottom: pitch * stripCount, start, duration, x };
}

function historyStrip({ width, pitch, x }, { name, points }, index) {
  const tickSteps = pitch > stripSizes.leastForMoreTicks ? 4 : 3;
  const ticks = ticksTo(Math.max(...points.map(point => topOf(point.estimate))), tickSteps);
  const baseline = pitch * (index + 1) - stripSizes.underPlot;
  const plotHeight = pitch - stripSizes.captionRoom - stripSizes.underPlot;
  const y = value => baseline - (plotHeight * Math.max(0, value)) / ticks.at(-1);
  const lineThrough = level => points.map(point => `${x(point.time)},${y(level(point.estimate))}`);

  function band() {
    const outline = [...lineThrough(topOf), ...lineThrough(bottomOf).reverse()].join(' ');
    // A single point's band has no area, so its outline stands in for it.
    const strokeWidth = points.length === 1 ? stripSizes.loneBandWidth : 0;
    return svg('polygon', { class: 'band', 'stroke-width': strokeWidth, 'stroke-linejoin': 'bevel', points: outline });
  }

  function dot({ time, estimate, simulated, reported }) {
    const isCrowded = points.length > 60;
    const marks = `${simulated ? ', simulated' : ''}${reported ? ', from IBM’s init_error' : ''}`;
    const tooltip = svg('title', {}, `${timeOf(time)}${marks}\n${describe(name, estimate)}`);
    const look = simulated ? 'point simulated' : 'point';
    return svg('circle', { class: look, cx: x(time), cy: y(estimate.value), r: isCrowded ? 1.5 : 3 }, tooltip);
  }

  return svg(
    'g',
    { class: name },
    svg('text', { class: 'caption', x: axisWidth, y: pitch * index + stripSizes.captionBaseline }, parameters[name]),
    gridLines(ticks, y, width),
    points.some(point => intervalOf(point.estimate)) && band(),
    svg('polyline', { class: 'trace', points: lineThrough(estimate => estimate.value).join(' ') }),
    points.map(dot),
  );
}

function alertMark({ x, bottom }, alert) {
  const at = x(alertTime(alert));
  const { flagMiddle, flagRadius, lineTop } = alertMarkSizes;
  const line = svg('line', { x1: at, x2: at, y1: lineTop, y2: bottom - stripSizes.underPlot });
  const mark = flag(at, flagMiddle, flagRadius, alert.status);
  return svg('g', { class: 'alert-mark' }, svg('title', {}, alert.message), line, mark);
}

function timeLabels({ width, bottom, start, duration, x }) {
  const labelWidth = 130;
  const stepsThatFit = clamp(Math.floor(width / labelWidth), 1, 4);
  const steps = Math.min(stepsThatFit, Math.floor(duration / millisecondsIn.minute));
  return range(steps + 1).map(i => {
    const time = start + duration * (steps > 0 ? i / steps : 0.5);
    const place = { x: x(time), y: bottom + historySizes.timeBaseline, 'text-anchor': anchorOf(i, steps) };
    return svg('text', place, timeLabel(time, duration));
  });
}

function anchorOf(step, steps) {
  if (steps === 0) return 'middle';
  if (step === 0) return 'start';
  return step === steps ? 'end' : 'middle';
}

/** A long axis needs the year, and a short one the time of day. */
function timeLabel(time, duration) {
  if (duration > 300 * millisecondsIn.day) return dateOf(time);
  if (duration < 4 * millisecondsIn.day) return `${dayOf(time)} ${clockOf(time)}`;
  return dayOf(time);
}
