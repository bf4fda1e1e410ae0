// Each qubit's preparation error before and after the cooling protocol.
const cooledErrors = {
  preparation: { label: 'Before cooling', look: 'preparation' },
  cooled: { label: 'After cooling', look: 'readout1' },
};

function coolingBar(cooling, name) {
  const { label, look } = cooledErrors[name];
  const interval = intervalOf(cooling[name]);
  const ends = interval ? ` (${interval.map(finePercent).join(' to ')})` : '';
  const { value } = cooling[name];
  return { look, from: 0, to: value, interval, words: `${label} ${finePercent(value)}${ends}` };
}

function cooledQubitNotes(view, { qubit, bars }) {
  const owner = view.qubits.get(qubit);
  const { ancilla, kept } = owner.cooling;
  return [
    bars.map(bar => note(`Qubit ${qubit}: ${bar.words}`)),
    note(`Its ancilla, qubit ${ancilla}, kept ${percent(kept.value)} of the shots.`),
    measuredNote(view, owner.cooling, owner),
  ];
}

function drawCooling({ view, qubit, width, select }) {
  const barsOf = q => Object.keys(cooledErrors).map(name => coolingBar(view.qubits.get(q).cooling, name));
  const columns = qubitsWith(view, 'cooling').map(q => ({ qubit: q, bars: barsOf(q) }));
  const { rows, clippedItem } = columnChart({ width, subject: 'Cooling', columns, select });
  const items = Object.values(cooledErrors).map(({ label, look }) => legendItem(label, swatch(look)));
  const selected = columns.find(column => column.qubit === qubit);
  return [
    selected && cooledQubitNotes(view, selected),
    legend(items, errorBarItem('95% interval, with gate noise'), clippedItem),
    rows,
  ];
}

addPanel({
  id: 'cooling',
  title: 'Cooling',
  wide: view => qubitsWith(view, 'cooling').length > mostRoomyQubits,
  qubits: view => qubitsWith(view, 'cooling'),
  draw: drawCooling,
  records: view =>
    qubitRecords(view, 'cooling', cooling => ({
      ancilla: cooling.ancilla,
      ...namedEstimateCells(cooling, ['preparation', 'cooled', 'readout', 'kept', 'idealGate']),
    })),
});
