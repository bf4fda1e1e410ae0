// Each qubit measured with all the others, with those that are not its neighbours, and alone.
const parallelModes = {
  together: { label: 'All at once', look: 'readout0' },
  grouped: { label: 'In groups', look: 'preparation' },
  alone: { label: 'One by one', look: 'readout1' },
};
const parallelLabels = { spam0: parameters.spam0, spam1: parameters.spam1, tiltX: 'x₀ / z₀', tiltY: 'y₀ / z₀' };

/** The mean of a mode's two combined errors, whose shot noise is independent. */
function modeBar(parallel, mode) {
  const { label, look } = parallelModes[mode];
  const { spam0, spam1 } = parallel[mode];
  const isKnown = spam0.stdError != null && spam1.stdError != null;
  const stdError = isKnown ? Math.hypot(spam0.stdError, spam1.stdError) / 2 : null;
  const value = valueOf(parallel[mode], 'mean');
  return { look, from: 0, to: value, interval: intervalOf({ value, stdError }), words: `${label} ${percent(value)}` };
}

function modeTable(parallel) {
  const modes = Object.keys(parallelModes);
  const cell = estimate => (estimate ? signedIntervalText(estimate, decimal) : '–');
  const row = name => [parallelLabels[name], ...modes.map(mode => cell(parallel[mode][name]))];
  return table(['95% interval', ...modes.map(mode => parallelModes[mode].label)], Object.keys(parallelLabels).map(row));
}

function comparisonOf(view, qubit) {
  const owner = view.qubits.get(qubit);
  const chance = name => owner.parallel[name].toPrecision(2);
  return [
    note(
      `Qubit ${qubit}: shot noise alone makes the three differ so much with probability ` +
        `${chance('agreementProbability')}, and the early and late circuits with ${chance('steadyProbability')}.`,
    ),
    modeTable(owner.parallel),
    measuredNote(view, owner.parallel, owner),
  ];
}

function drawParallel({ view, qubit, width, select }) {
  const compared = qubitsWith(view, 'parallel');
  const barsOf = parallel => Object.keys(parallelModes).map(mode => modeBar(parallel, mode));
  const columns = compared.map(each => ({ qubit: each, bars: barsOf(view.qubits.get(each).parallel) }));
  const { rows, clippedItem } = columnChart({ width, subject: 'Mean combined errors', columns, select });
  const items = Object.values(parallelModes).map(({ label, look }) => legendItem(label, swatch(look)));
  return [
    note('The mean combined error, by which other qubits were driven and measured at the same time.'),
    legend(items, errorBarItem('95% interval'), clippedItem),
    rows,
    compared.includes(qubit) && comparisonOf(view, qubit),
  ];
}

function modeCells(parallel, mode) {
  const cellsOf = name => estimateCells(`${mode}${name[0].toUpperCase()}${name.slice(1)}`, parallel[mode][name]);
  return Object.assign({}, ...Object.keys(parallelLabels).map(cellsOf));
}

addPanel({
  id: 'parallel',
  title: 'Together and alone',
  wide: view => qubitsWith(view, 'parallel').length > mostRoomyQubits,
  qubits: view => qubitsWith(view, 'parallel'),
  draw: drawParallel,
  records: view =>
    qubitRecords(view, 'parallel', parallel => ({
      agreementProbability: parallel.agreementProbability,
      steadyProbability: parallel.steadyProbability,
      ...Object.assign({}, ...Object.keys(parallelModes).map(mode => modeCells(parallel, mode))),
    })),
});
