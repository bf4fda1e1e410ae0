// What reading each qubit several times in a row found.
const repeatLabels = {
  preparation: 'Preparation',
  leaked: 'Leaked start',
  readout0: 'Misread 0→1',
  readout1: 'Misread 1→0',
  excitation: 'Excitation per read',
  relaxation: 'Relaxation per read',
};
const repeatLooks = { preparation: 'preparation', leaked: 'spam1', excitation: 'readout1' };

const fineInterval = estimate => signedIntervalText(estimate, finePercent);

// Reads with no X among them have no leaked share.
const measuredOf = (repeat, names) => Object.keys(names).filter(name => repeat[name]);

function repeatBar(repeat, name) {
  const estimate = repeat[name];
  const words = `${repeatLabels[name]} ${finePercent(estimate.value)} (${fineInterval(estimate)})`;
  return { look: repeatLooks[name], from: 0, to: estimate.value, interval: intervalOf(estimate), words };
}

function repeatOfQubit(view, qubit) {
  const owner = view.qubits.get(qubit);
  const { repeat } = owner;
  const row = name => [repeatLabels[name], finePercent(repeat[name].value), fineInterval(repeat[name])];
  return [
    table([`Qubit ${qubit}`, 'Value', '95% interval'], measuredOf(repeat, repeatLabels).map(row)),
    measuredNote(view, repeat, owner),
  ];
}

function drawRepeat({ view, qubit, width, select }) {
  const qubits = qubitsWith(view, 'repeat');
  const repeatOf = q => view.qubits.get(q).repeat;
  const barsOf = q => measuredOf(repeatOf(q), repeatLooks).map(name => repeatBar(repeatOf(q), name));
  const columns = qubits.map(q => ({ qubit: q, bars: barsOf(q) }));
  const { rows, clippedItem } = columnChart({ width, subject: 'Repeated reads', columns, select });
  const items = Object.entries(repeatLooks).map(([name, look]) => legendItem(repeatLabels[name], swatch(look)));
  const unfitted = qubits.filter(q => !repeatOf(q).fits).join(', ');
  return [
    unfitted !== '' && warningNote(`The model does not fit qubit ${unfitted}, whose rates are in doubt.`),
    legend(items, errorBarItem('95% interval'), clippedItem),
    rows,
    qubits.includes(qubit) && repeatOfQubit(view, qubit),
  ];
}

addPanel({
  id: 'repeat',
  title: 'Repeated reads',
  wide: view => qubitsWith(view, 'repeat').length > mostRoomyQubits,
  qubits: view => qubitsWith(view, 'repeat'),
  draw: drawRepeat,
  records: view =>
    qubitRecords(view, 'repeat', repeat => ({
      ...namedEstimateCells(repeat, Object.keys(repeatLabels)),
      fitProbability: repeat.fitProbability,
      fits: repeat.fits,
    })),
});
