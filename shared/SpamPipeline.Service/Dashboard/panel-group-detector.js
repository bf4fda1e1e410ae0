// The joint POVMs of the named groups that hold the selected qubit.
const groupDetectors = view => view.calibration?.detectors ?? [];

function groupDetectorPart(view, width, group, floor) {
  const facts = [
    `Qubits ${group.qubits.join(', ')}, the first as the rightmost bit.`,
    `Standard error about ${decimal(group.stdError)}.`,
    `It differs from independent detectors by up to ${percent(group.crosstalk)}; shot noise alone gives some.`,
  ];
  const chart = povmChart(width, group.qubits, group.elements, floor);
  return [chart, unknownPreparationNote(group), note(facts.join(' ')), measuredNote(view, group)];
}

function drawGroupDetectors({ view, qubit, width }) {
  const groups = groupsHolding(groupDetectors(view), qubit);
  const floor = noiseFloorOf(groups.map(group => group.stdError));
  return [povmLegend(floor), groups.map(group => groupDetectorPart(view, width, group, floor))];
}

function groupDetectorRecords({ qubits, elements, stdError, simulated }) {
  const indices = range(elements.length);
  const entry = (outcome, row, column) => ({
    qubits: qubits.join(' '),
    outcome: bitsOf(outcome, qubits.length),
    row,
    column,
    real: elements[outcome].real[row][column],
    imag: elements[outcome].imag?.[row][column] ?? 0,
    stdError,
    simulated,
  });
  return indices.flatMap(outcome => indices.flatMap(row => indices.map(column => entry(outcome, row, column))));
}

addPanel({
  id: 'group-detector',
  title: 'Joint POVM',
  ofSelectedQubit: true,
  qubits: view => qubitsIn(groupDetectors(view)),
  draw: drawGroupDetectors,
  records: view => groupDetectors(view).flatMap(groupDetectorRecords),
});
