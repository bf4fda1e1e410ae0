// The clusters that the crosstalk protocol found, and the matrix of the selected qubit's.
const clusterSearches = view => view.calibration?.clusterSearches ?? [];
const clusterCellByQubits = { 2: 60, 3: 44 };

function clusterCell({ matrix, stdErrors }, labels, read, prepared) {
  const entry = matrix[read][prepared];
  const share = entryShare(entry, faintestEntry);
  const error = stdErrors ? ` ± ${decimal(stdErrors[read][prepared])}` : '';
  return {
    colour: colourAt(share),
    dark: share < darkShare,
    lines: [decimal(entry, 3).replace(/^0/, '')],
    tooltip: `Prepared ${labels[prepared]}, read ${labels[read]}: ${decimal(entry)}${error}`,
  };
}

function clusterMatrix(view, width, cluster) {
  const { qubits } = cluster;
  const labels = cluster.matrix.map((_, state) => bitsOf(state, qubits.length));
  const cellAt = (read, prepared) => clusterCell(cluster, labels, read, prepared);
  const matrices = [{ caption: 'Rows are read, columns prepared', cellAt }];
  const largestCell = clusterCellByQubits[qubits.length];
  return [
    legend(html('span', {}, `≤ ${faintestEntry}`, colourRamp(colourAt), '1, logarithmic')),
    matrixChart({ width, description: clusterTitle(cluster), labels, largestCell, matrices }),
    note(`Qubits ${qubits.join(', ')}, the first as the rightmost bit.`),
    measuredNote(view, cluster),
  ];
}

function searchNote(view, search) {
  const reach = search.detectable == null ? '' : ` A change of ${percent(search.detectable)} in an error would show.`;
  return note(`${plural(search.qubits.length, 'qubit')} searched ${timeOf(resultTime(view, search))}.${reach}`);
}

function drawClusters({ view, qubit, width, select }) {
  const strongestFirst = [...clustersOf(view)].sort((a, b) => b.strength.value - a.strength.value);
  const searches = clusterSearches(view).map(search => searchNote(view, search));
  if (strongestFirst.length === 0) return [note('No cluster is in use.'), searches];

  const links = qubits => html('div', { class: 'row' }, qubits.map(member => qubitLink(member, select)));
  const row = ({ qubits, strength }) => [links(qubits), percent(strength.value), percent(strength.stdError)];
  const [shown] = [...groupsHolding(strongestFirst, qubit), ...strongestFirst];
  return [
    table(['Cluster', 'Strength', 'Standard error'], strongestFirst.map(row)),
    clusterMatrix(view, width, shown),
    note('Strength is the largest distance of a column from that of independent qubits; shot noise adds some.'),
    searches,
  ];
}

function clusterRecords(view, cluster) {
  const { qubits, matrix, stdErrors, strength, simulated } = cluster;
  const entry = (read, prepared) => ({
    qubits: qubits.join(' '),
    measuredAt: dateCell(resultTime(view, cluster)),
    strength: strength.value,
    prepared: bitsOf(prepared, qubits.length),
    read: bitsOf(read, qubits.length),
    probability: matrix[read][prepared],
    stdError: stdErrors?.[read][prepared],
    simulated,
  });
  const states = range(matrix.length);
  return states.flatMap(prepared => states.map(read => entry(read, prepared)));
}

addPanel({
  id: 'clusters',
  title: 'Correlated readout',
  qubits: view => qubitsIn([...clustersOf(view), ...clusterSearches(view)]),
  draw: drawClusters,
  records: view => clustersOf(view).flatMap(cluster => clusterRecords(view, cluster)),
});
