// The joint initial state of the named groups that hold the selected qubit.
const jointGroups = view => view.calibration?.joint ?? [];

/** Each state's probability, then each two qubits' covariance. */
function jointQuantities({ qubits, probabilities, covariances, reason }) {
  if (reason != null) return [];
  const ofState = (estimate, state) => ({ name: `Starts in ${bitsOf(state, qubits.length)}`, estimate });
  const ofPair = (i, j) => ({ name: `Covariance of ${qubits[i]} and ${qubits[j]}`, estimate: covariances[i][j] });
  const pairs = range(qubits.length).flatMap(j => range(j).map(i => ofPair(i, j)));
  return [...probabilities.map(ofState), ...pairs];
}

function jointPart(view, group) {
  const about = note(`Qubits ${group.qubits.join(', ')}, the first as the rightmost bit; ancilla ${group.ancilla}.`);
  const row = ({ name, estimate }) => [name, decimal(estimate.value), signedIntervalText(estimate, decimal)];
  const result =
    group.reason == null
      ? table(['Quantity', 'Value', '95% interval'], jointQuantities(group).map(row))
      : warningNote(`No result (${group.reason}).`);
  return [about, result, measuredNote(view, group)];
}

function drawJoint({ view, qubit }) {
  return [
    note('The intervals allow for gate noise. A covariance whose interval leaves out zero shows correlated errors.'),
    groupsHolding(jointGroups(view), qubit).map(group => jointPart(view, group)),
  ];
}

function jointRecords(view, group) {
  return jointQuantities(group).map(({ name, estimate }) => ({
    qubits: group.qubits.join(' '),
    ancilla: group.ancilla,
    measuredAt: dateCell(resultTime(view, group)),
    quantity: name,
    ...estimateCells('value', estimate),
    simulated: group.simulated,
  }));
}

addPanel({
  id: 'joint',
  title: 'Joint preparation',
  ofSelectedQubit: true,
  qubits: view => qubitsIn(jointGroups(view)),
  draw: drawJoint,
  records: view => jointGroups(view).flatMap(group => jointRecords(view, group)),
});
