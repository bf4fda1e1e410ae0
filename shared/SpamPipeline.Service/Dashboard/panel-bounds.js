// The ranges in which the bounds protocol holds each qubit's errors.
const boundedErrors = {
  preparation: { label: 'Preparation', look: 'preparation' },
  readout: { label: 'Mean readout', look: 'readout1' },
};

function boundBar(bounds, name) {
  const { label, look } = boundedErrors[name];
  const { least, most, lower, upper } = bounds[name];
  const ends = `${percent(least.value)} to ${percent(most.value)}`;
  const words = `${label} ${ends} (with shot noise, ${percent(lower)} to ${percent(upper)})`;
  return { look, from: least.value, to: most.value, interval: [lower, upper], words };
}

function drawBounds({ view, qubit, width, select }) {
  const barsOf = bounds => Object.keys(boundedErrors).map(name => boundBar(bounds, name));
  const columns = qubitsWith(view, 'bounds').map(q => ({ qubit: q, bars: barsOf(view.qubits.get(q).bounds) }));
  const { rows, clippedItem } = columnChart({ width, subject: 'Bounds', columns, select });
  const items = Object.values(boundedErrors).map(({ label, look }) => legendItem(label, swatch(look)));
  const selected = columns.find(column => column.qubit === qubit);
  const owner = view.qubits.get(qubit);
  return [
    note('An error can lie anywhere in its bar: the middle is no likelier than the ends.'),
    selected?.bars.map(bar => note(`Qubit ${qubit}: ${bar.words}`)),
    selected && measuredNote(view, owner.bounds, owner),
    legend(items, errorBarItem('Widened by shot noise, 95%'), clippedItem),
    rows,
  ];
}

const boundCells = (name, { least, most, lower, upper }) => ({
  [`${name}Least`]: least.value,
  [`${name}Most`]: most.value,
  [`${name}Lower`]: lower,
  [`${name}Upper`]: upper,
});

addPanel({
  id: 'bounds',
  title: 'Bounds',
  wide: view => qubitsWith(view, 'bounds').length > mostRoomyQubits,
  qubits: view => qubitsWith(view, 'bounds'),
  draw: drawBounds,
  records: view =>
    qubitRecords(view, 'bounds', bounds => ({
      ancilla: bounds.ancilla,
      ...boundCells('preparation', bounds.preparation),
      ...boundCells('readout', bounds.readout),
      ...estimateCells('gateError', bounds.gateError),
    })),
});
