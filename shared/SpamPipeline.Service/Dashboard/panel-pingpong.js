// The over-rotation of each qubit's pulses, from the pingpong protocol.
const pingPongLabels = { theta: 'θ, radians', epsilon: 'ε, shrinking' };
const turnDirections = {
  over: { label: 'Turns too far', look: 'readout0' },
  under: { label: 'Turns too little', look: 'readout1' },
};

/** The size of θ, as a share of a quarter turn. */
function turnBar(theta) {
  const isOver = theta.value >= 0;
  const { label, look } = isOver ? turnDirections.over : turnDirections.under;
  const share = angle => Math.max(0, isOver ? angle : -angle) / (Math.PI / 2);
  const ends = signedIntervalOf(theta)?.map(share);
  const to = share(theta.value);
  return { look, from: 0, to, interval: ends && ascending(ends), words: `${label}, by ${finePercent(to)}` };
}

function drawPingPong({ view, qubit, width, select }) {
  const fitted = qubitsWith(view, 'pingpong');
  const columns = fitted.map(each => ({ qubit: each, bars: [turnBar(view.qubits.get(each).pingpong.theta)] }));
  const { rows, clippedItem } = columnChart({ width, subject: 'Rotation errors', columns, select });
  const items = Object.values(turnDirections).map(({ label, look }) => legendItem(label, swatch(look)));
  const owner = view.qubits.get(qubit);
  return [
    note('Each pulse’s error, as a share of a quarter turn.'),
    legend(items, errorBarItem('95% interval'), clippedItem),
    rows,
    fitted.includes(qubit) && [
      note(`Qubit ${qubit}:`),
      estimateTable(owner.pingpong, pingPongLabels),
      measuredNote(view, owner.pingpong, owner),
    ],
  ];
}

addPanel({
  id: 'pingpong',
  title: 'Ping-pong',
  wide: view => qubitsWith(view, 'pingpong').length > mostRoomyQubits,
  qubits: view => qubitsWith(view, 'pingpong'),
  draw: drawPingPong,
  records: view =>
    qubitRecords(view, 'pingpong', pingpong => ({
      ...namedEstimateCells(pingpong, Object.keys(pingPongLabels)),
      fitProbability: pingpong.fitProbability,
    })),
});
