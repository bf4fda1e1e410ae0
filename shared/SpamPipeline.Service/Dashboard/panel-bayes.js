// The initial states that the bayes protocol found, seen from above the Bloch sphere's north pole.
const tiltSizes = { largestPlot: 250, dotRadius: 3.5, selectedRadius: 5, labelOffset: 7, labelRoom: 16, tickSteps: 2 };
const bayesLabels = {
  x0: 'x₀',
  y0: 'y₀',
  z0: 'z₀',
  pi0: 'π₀',
  piZ: 'πz',
  epsilon: 'ε, shrinking',
  theta: 'θ, radians',
};

function tiltChart({ view, qubit: selected, width, select }) {
  const states = qubitsWith(view, 'bayes').map(qubit => ({ qubit, ...view.qubits.get(qubit).bayes }));
  const reach = ({ x0, y0 }) => [x0, y0].flatMap(part => signedIntervalOf(part) ?? part.value).map(Math.abs);
  const outward = ticksTo(Math.max(...states.flatMap(reach)), tiltSizes.tickSteps);
  const ticks = ascending([...outward, ...outward.slice(1).map(tick => -tick)]);
  const { left, right, top, bottom } = plotMargins;
  const side = Math.min(tiltSizes.largestPlot, width - left - right);
  const size = [side + left + right, side + top + bottom];
  const frame = plotFrame(...size, { ticks, title: 'x₀' }, { ticks, title: 'y₀' });
  const selectedLast = states.sort((a, b) => (a.qubit === selected) - (b.qubit === selected));
  const isLabelled = one => one.qubit === selected || standsApart(frame, one, states);
  const marks = selectedLast.map(one => tiltMark(frame, one, one.qubit === selected, isLabelled(one), select));
  return figure(...size, 'The x and y parts of each qubit’s initial Bloch vector', frame.axes, marks);
}

function standsApart({ x, y }, one, states) {
  const distanceTo = other => Math.hypot(x(other.x0.value) - x(one.x0.value), y(other.y0.value) - y(one.y0.value));
  return states.every(other => other === one || distanceTo(other) > tiltSizes.labelRoom);
}

function tiltMark({ x, y }, { qubit, x0, y0, status }, isSelected, isLabelled, select) {
  const { dotRadius, selectedRadius, labelOffset } = tiltSizes;
  const [cx, cy] = [x(x0.value), y(y0.value)];
  const [across, along] = [x0, y0].map(signedIntervalOf);
  const look = `tilt ${isSelected ? 'selected' : ''} ${status === 'poorFit' ? 'doubtful' : ''}`;
  return svg(
    'g',
    { class: look, click: () => select(qubit) },
    svg('title', {}, `Qubit ${qubit}: x₀ ${decimal(x0.value)}, y₀ ${decimal(y0.value)}`),
    isSelected && svg('line', { x1: x(0), y1: y(0), x2: cx, y2: cy }),
    svg('circle', { cx, cy, r: isSelected ? selectedRadius : dotRadius }),
    isSelected && across && levelErrorBar(cy, ...across.map(x)),
    isSelected && along && uprightErrorBar(cx, ...along.map(y)),
    isLabelled && svg('text', { x: cx + labelOffset, y: cy - labelOffset }, qubit),
  );
}

function bayesNotes({ z0Measured, z0Method, status, atPriorEdge }) {
  const pressed = (atPriorEdge ?? []).join(', ');
  return [
    status === 'poorFit' && warningNote('The model does not explain this qubit’s counts. Do not use these estimates.'),
    status === 'atPriorEdge' && warningNote(`Pressed against an end of the prior, which shapes it: ${pressed}.`),
    z0Measured
      ? note(`z₀ was measured, by ${methodWords[z0Method ?? 'separate']}.`)
      : warningNote('z₀ and πz follow the prior: only their product is known. Add repeat or separate for z₀.'),
  ];
}

function drawBayes(context) {
  const { view, qubit } = context;
  const owner = view.qubits.get(qubit);
  const { bayes } = owner;
  const labels = bayes.z0Measured ? bayesLabels : { ...bayesLabels, z0: 'z₀ (prior)', piZ: 'πz (prior)' };
  const dot = look => svg('g', { class: `tilt ${look}` }, svg('circle', { r: tiltSizes.dotRadius }));
  const anyPoorFit = qubitsWith(view, 'bayes').some(other => view.qubits.get(other).bayes.status === 'poorFit');
  return [
    legend(
      legendItem(`Qubit ${qubit}, with 95% intervals`, dot('selected')),
      legendItem('Others', dot('')),
      anyPoorFit && legendItem('Poor fit', dot('doubtful')),
    ),
    html('div', { class: 'beside' }, tiltChart(context), estimateTable(bayes, labels)),
    bayesNotes(bayes),
    note('The detector is taken to be classical: any πx or πy that it has is read as tilt.'),
    measuredNote(view, bayes, owner),
  ];
}

addPanel({
  id: 'bayes',
  title: 'Initial tilt',
  ofSelectedQubit: true,
  qubits: view => qubitsWith(view, 'bayes'),
  draw: drawBayes,
  records: view =>
    qubitRecords(view, 'bayes', bayes => ({
      status: bayes.status,
      z0Measured: bayes.z0Measured === true,
      ...namedEstimateCells(bayes, Object.keys(bayesLabels)),
    })),
});
