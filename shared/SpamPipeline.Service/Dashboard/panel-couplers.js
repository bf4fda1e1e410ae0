// The couplers' errors, worst first. The coupling graph can be coloured by them all.
const shownCouplers = 10;

const measuredCouplers = view => (view.calibration?.couplers ?? []).filter(coupler => coupler.error);

function couplerRow({ qubits, status, error }) {
  const label = `${qubits.join('–')}${status === 'broken' ? ' broken' : ''}`;
  return { label, value: error.value, interval: intervalOf(error) };
}

function drawCouplers({ view, width }) {
  const worstFirst = measuredCouplers(view).sort((a, b) => b.error.value - a.error.value);
  const rows = worstFirst.slice(0, shownCouplers).map(couplerRow);
  const axis = { title: 'Error of a twirled CNOT', label: tickLabel };
  const typical = percent(median(worstFirst.map(coupler => coupler.error.value)));
  const which = worstFirst.length > rows.length ? `The worst ${rows.length} of ` : '';
  return [
    legend(estimateItem('Estimate and 95% interval')),
    rowChart({ width, description: 'Coupler errors, worst first', axis, rows }),
    note(`${which}${plural(worstFirst.length, 'coupler')}; median ${typical}. The noise is taken to be depolarizing.`),
    simulatedNote(worstFirst, 'coupler'),
  ];
}

addPanel({
  id: 'couplers',
  title: 'Coupler errors',
  qubits: view => measuredCouplers(view).flatMap(coupler => coupler.qubits),
  draw: drawCouplers,
  records: view =>
    view.calibration.couplers.map(({ qubits, status, measuredAt, error, simulated }) => ({
      qubitA: qubits[0],
      qubitB: qubits[1],
      status,
      measuredAt: dateCell(measuredAt),
      ...estimateCells('error', error),
      simulated,
    })),
});
