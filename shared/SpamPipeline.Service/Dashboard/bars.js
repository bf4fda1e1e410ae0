// Each qubit's errors as bars with their intervals.
function errorColumn(view, qubit) {
  const measured = view.qubits.get(qubit);
  const dead = isDead(view, qubit);
  const barOf = name => ({
    look: name,
    from: 0,
    to: measured[name].value,
    interval: intervalOf(measured[name]),
    words: describe(name, measured[name]),
  });
  return { qubit, dead, bars: dead ? [] : errorsOf(measured).map(barOf) };
}

const errorCells = reading => ({
  ...namedEstimateCells(reading, [...combinedErrors, ...separatedErrors]),
  simulated: reading.simulated,
  preparationSimulated: reading.preparationSimulated,
  ...(reading.preparationReported && { preparationReported: true }),
  ...(reading.uncalibratedGates && { uncalibratedGates: true }),
});

const errorRecords = view =>
  [...view.qubits.values()].map(measured => ({
    qubit: measured.qubit,
    status: measured.status,
    reason: measured.reason,
    measuredAt: dateCell(resultTime(view, measured)),
    ...errorCells(measured),
  }));

function drawBars(view, select) {
  const columns = range(view.device.qubitCount).map(qubit => errorColumn(view, qubit));
  const bars = columns.flatMap(column => column.bars);
  if (bars.length === 0) {
    show('bars', note('No errors are measured yet. Run a sweep or import a calibration.'));
    offerDownloads(view, 'bars');
    return;
  }

  const { rows, clippedItem } = columnChart({ width: byId('bars').clientWidth, subject: 'Errors', columns, select });
  const names = Object.keys(parameters).filter(name => bars.some(bar => bar.look === name));
  const items = names.map(name => legendItem(parameters[name], swatch(name)));
  show('bars', legend(items, bars.some(bar => bar.interval) && errorBarItem('95% interval'), clippedItem), rows);
  offerDownloads(view, 'bars', () => errorRecords(view));
}
