// How the signals fall with depth in the pauli protocol's largest group around the selected qubit.
const decaySizes = { height: 250, dotRadius: 3, curveSteps: 50, tickSteps: 4 };

/** For a model that was stored without its depths: the deepest of the protocol's defaults. */
const usualDepth = 100;

const pauliGroups = view => view.calibration?.pauli ?? [];

/** One qubit's measured points, and the stored model of its parity alone. */
function decayOf(group, bit) {
  const spamFactor = group.decays.spamFactors[1 << bit];
  const eigenvalue = group.decays.eigenvalues[1 << bit];
  const fitAt = depth => spamFactor * eigenvalue ** depth;
  const points = group.signals?.[bit] ?? [];
  return { qubit: group.qubits[bit], rate: group.qubitErrorRates[bit], spamFactor, eigenvalue, points, fitAt };
}

const decaysOf = group => group.qubits.map((_, bit) => decayOf(group, bit));
const endsOf = ({ value, stdError }) => [value - stdError, value + stdError];

function decayChart(width, group) {
  const { height, dotRadius, curveSteps, tickSteps } = decaySizes;
  const decays = decaysOf(group);
  const depths = group.signals?.flat().map(point => point.depth) ?? group.inputSampling?.depths ?? [usualDepth];
  const deepest = Math.max(1, ...depths);
  const levels = decays.flatMap(({ points, fitAt }) => [fitAt(0), fitAt(deepest), ...points.flatMap(endsOf)]);
  const across = { ticks: ticksAround([0, deepest], stepsAcross(width)), title: 'Layers' };
  const { x, y, axes } = plotFrame(width, height, across, { ticks: ticksAround(levels, tickSteps), title: 'Signal' });
  const curveDepths = range(curveSteps + 1).map(step => (deepest * step) / curveSteps);

  function curve({ qubit, points, fitAt }, bit) {
    const line = curveDepths.map(depth => `${x(depth)},${y(fitAt(depth))}`).join(' ');
    const mark = point => [
      uprightErrorBar(x(point.depth), ...endsOf(point).map(y)),
      svg('circle', { class: 'point', cx: x(point.depth), cy: y(point.value), r: dotRadius }),
    ];
    const trace = svg('polyline', { class: 'trace', points: line });
    return svg('g', { class: `series${bit}` }, svg('title', {}, `Qubit ${qubit}`), trace, points.map(mark));
  }

  return figure(width, height, `Decay of qubits ${group.qubits.join(', ')}`, axes, decays.map(curve));
}

function drawDecays({ view, qubit, width }) {
  const [group] = groupsHolding(pauliGroups(view), qubit).sort((a, b) => b.qubits.length - a.qubits.length);
  const line = bit => svg('line', { class: `trace series${bit}`, x1: -7, x2: 7 });
  const items = group.qubits.map((member, bit) => legendItem(`Qubit ${member}`, line(bit)));
  const rateInterval = rate => intervalOf(rate)?.map(finePercent).join(' to ') ?? 'no interval';
  const row = ({ qubit: member, rate }) => [member, finePercent(rate.value), rateInterval(rate)];
  return [
    legend(items, group.signals && errorBarItem('Measured, ± 1 standard error')),
    decayChart(width, group),
    table(['Qubit', 'Flips in a layer', '95% interval'], decaysOf(group).map(row)),
    note(group.signals ? 'Lines are the fit.' : 'Lines are the fit. Refit the sweep to see its measured points.'),
    measuredNote(view, group),
  ];
}

function decayRecords(group) {
  return decaysOf(group).flatMap(({ qubit, rate, spamFactor, eigenvalue, points }) => {
    const model = { group: group.qubits.join(' '), qubit, spamFactor, eigenvalue, ...estimateCells('errorRate', rate) };
    model.simulated = group.simulated;
    const withPoint = point => ({ ...model, depth: point.depth, signal: point.value, signalStdError: point.stdError });
    return points.length > 0 ? points.map(withPoint) : [model];
  });
}

addPanel({
  id: 'decays',
  title: 'Pauli decays',
  ofSelectedQubit: true,
  qubits: view => qubitsIn(pauliGroups(view)),
  draw: drawDecays,
  records: view => pauliGroups(view).flatMap(decayRecords),
});
