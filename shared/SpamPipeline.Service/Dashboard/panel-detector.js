// The POVM that the detector protocol found for the selected qubit.
const detectorLabels = { pi0: 'π₀', piX: 'πx', piY: 'πy', piZ: 'πz' };

function drawDetector({ view, qubit, width }) {
  const owner = view.qubits.get(qubit);
  const { detector } = owner;
  const floor = noiseFloorOf([detector.piX.stdError ?? 0, detector.piY.stdError ?? 0]);
  return [
    detector.elements && [povmLegend(floor), povmChart(width, [qubit], detector.elements, floor)],
    estimateTable(detector, detectorLabels),
    unknownPreparationNote(detector),
    note('The element that reads 0 is π₀·I + πx·X + πy·Y + πz·Z. A classical detector has no πx or πy.'),
    measuredNote(view, detector, owner),
  ];
}

addPanel({
  id: 'detector',
  title: 'POVM',
  ofSelectedQubit: true,
  qubits: view => qubitsWith(view, 'detector'),
  draw: drawDetector,
  records: view =>
    qubitRecords(view, 'detector', detector => ({
      preparationKnown: detector.preparationKnown === true,
      ...namedEstimateCells(detector, Object.keys(detectorLabels)),
      nonClassical: detector.nonClassical,
    })),
});
