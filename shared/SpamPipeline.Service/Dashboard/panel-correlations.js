// How the bit flips of two qubits go together, by the pauli protocol.
const largestCorrelationCell = 60;
const leastCorrelationScale = 0.1;

function pairsOf(view, group) {
  const pair = (i, j) => ({
    qubits: [group.qubits[i], group.qubits[j]],
    measuredAt: resultTime(view, group),
    simulated: group.simulated,
    value: group.correlations[i][j],
    lower: group.correlationsLower?.[i][j],
    upper: group.correlationsUpper?.[i][j],
  });
  return group.qubits.flatMap((_, j) => range(j).map(i => pair(i, j)));
}

/** By edge key. Of two groups that hold a pair, the newer counts. */
function correlatedPairs(view) {
  const pairs = pauliGroups(view).flatMap(group => pairsOf(view, group));
  pairs.sort((a, b) => Date.parse(a.measuredAt) - Date.parse(b.measuredAt));
  return new Map(pairs.map(pair => [edgeKey(pair.qubits), pair]));
}

const isClearOfZero = ({ lower, upper }) => lower > 0 || upper < 0;

/** Rare flips give large correlations by chance, so only those clear of zero get a colour. */
const colouredValue = pair => (isClearOfZero(pair) ? pair.value : 0);

function correlationCell(pair, scale) {
  const digits = 2;
  const share = colouredValue(pair) / scale;
  const text = decimal(pair.value, digits);
  return {
    colour: signedColourAt(share),
    dark: Math.abs(share) > signedDarkShare,
    lines: [isClearOfZero(pair) ? text : `(${text})`],
    tooltip: `Qubits ${pair.qubits.join(' and ')}: ${decimal(pair.value)} (${signedIntervalText(pair, decimal)})`,
  };
}

function drawCorrelations({ view, qubit, width }) {
  const pairs = correlatedPairs(view);
  const all = qubitsIn(pauliGroups(view));
  const shown = all.length <= mostRoomyQubits ? all : qubitsIn(groupsHolding(pauliGroups(view), qubit));
  const scale = Math.max(leastCorrelationScale, ...[...pairs.values()].map(colouredValue).map(Math.abs));

  function cellAt(row, column) {
    const pair = pairs.get(edgeKey([shown[row], shown[column]]));
    return pair && correlationCell(pair, scale);
  }

  const matrices = [{ caption: 'Correlation of bit flips', cellAt }];
  const labels = shown.map(String);
  const description = `Correlations between qubits ${labels.join(', ')}`;
  const ramp = colourRamp(share => signedColourAt(2 * share - 1));
  const scaleItem = html('span', {}, decimal(-scale, 2), ramp, decimal(scale, 2));
  return [
    legend(scaleItem, html('span', {}, '( ) Not clear of 0 at 95%, and not coloured')),
    matrixChart({ width, description, labels, largestCell: largestCorrelationCell, matrices }),
    note('Off the diagonal, an empty cell is a pair that was not measured together.'),
    simulatedNote([...pairs.values()], 'pair'),
  ];
}

addPanel({
  id: 'correlations',
  title: 'Pauli correlations',
  ofSelectedQubit: true,
  qubits: view => qubitsIn([...correlatedPairs(view).values()]),
  draw: drawCorrelations,
  records: view =>
    [...correlatedPairs(view).values()].map(({ qubits, measuredAt, value, lower, upper, simulated }) => ({
      qubitA: qubits[0],
      qubitB: qubits[1],
      measuredAt: dateCell(measuredAt),
      correlation: value,
      lower,
      upper,
      simulated,
    })),
});
