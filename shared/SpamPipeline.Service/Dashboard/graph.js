// The coupling graph: a list box of qubits with one tab stop.
const nodeRadius = 14;
const plainNodeRadius = 11;
const graphMargin = 22;
const tallestGraph = 640;
const leastZoom = 0.4;
const nodeOffsets = { ring: 3, deadInset: 2, flag: 13, numberAboveValue: -3.5, value: 5.5 };

/** The choice that colours the couplers, and not the qubits. */
const couplerParameter = 'coupler';
const graphParameters = { ...parameters, [couplerParameter]: 'Coupler error' };

/** A device of up to this many qubits has room for each one's value. */
const mostRoomyQubits = 12;
const roomySizes = { pitch: 48, mostZoom: 2.3, flagRadius: 6 };
const tightSizes = { pitch: 36, mostZoom: 1.6, flagRadius: 7 };

function drawGraph(view, parameter, select) {
  const graph = graphOf(view, parameter);
  const { points, roomy, sizes } = graph;
  const [width, height] = extent(points).map(size => size + 2 * graphMargin);
  const zoomToFit = Math.min(byId('graph').clientWidth / width, tallestGraph / height);
  const zoom = clamp(zoomToFit, leastZoom, sizes.mostZoom);
  const attributes = {
    class: roomy ? 'roomy' : '',
    role: 'listbox',
    'aria-label': 'Qubits. Move with the arrow keys.',
    width: Math.floor(width * zoom),
    height: Math.floor(height * zoom),
    viewBox: `${-graphMargin} ${-graphMargin} ${width} ${height}`,
    keydown: event => moveByKey(event, points, select),
  };
  const couplers = view.edges.map(edge => couplerLine(graph, edge));
  const clusters = graph.clusters.map(cluster => clusterShape(graph, cluster));
  const nodes = points.map((_, qubit) => qubitNode(graph, qubit, select));
  show('graph', svg('svg', attributes, clusters, couplers, nodes));
  drawGraphLegend(graph);
  offerDownloads(view, 'graph');
}

/** Each qubit's place in pixels, and what is to be shown there. */
function graphOf(view, parameter) {
  const roomy = view.points.length <= mostRoomyQubits;
  const sizes = roomy ? roomySizes : tightSizes;
  const points = view.points.map(({ x, y }) => ({ x: x * sizes.pitch, y: y * sizes.pitch }));
  const dead = points.map((_, qubit) => isDead(view, qubit));
  const values = points.map((_, qubit) => (dead[qubit] ? undefined : valueOf(view.qubits.get(qubit), parameter)));
  const couplerErrors = new Map(measuredCouplers(view).map(({ qubits, error }) => [edgeKey(qubits), error.value]));
  const broken = brokenEdgeKeys(view);
  const workingErrors = [...couplerErrors].filter(([key]) => !broken.has(key)).map(([, error]) => error);
  const known = parameter === couplerParameter ? workingErrors : values.filter(value => value !== undefined);
  const scale = known.length > 0 ? colourScale(known) : null;
  const alerted = new Set(view.alerts.filter(isOpen).flatMap(alert => alert.qubits ?? []));
  const clusters = clustersOf(view);
  return { parameter, roomy, sizes, points, dead, values, scale, alerted, broken, couplerErrors, clusters };
}

function couplerLine(graph, edge) {
  const [a, b] = edge.map(qubit => graph.points[qubit]);
  const isBroken = graph.broken.has(edgeKey(edge));
  const error = graph.couplerErrors.get(edgeKey(edge));
  const isMeasured = error !== undefined;
  const isColoured = graph.parameter === couplerParameter && isMeasured && !isBroken;
  const plain = { class: isBroken ? 'coupler broken' : 'coupler' };
  const look = isColoured ? { class: 'coloured-coupler', stroke: colourAt(graph.scale.share(error)) } : plain;
  const facts = [`Coupler ${edge.join('–')}`, isMeasured && `error ${percent(error)}`, isBroken && 'broken'];
  return svg(
    'g',
    { 'aria-hidden': true },
    svg('title', {}, present(facts).join(', ')),
    svg('line', { ...look, x1: a.x, y1: a.y, x2: b.x, y2: b.y }),
    isBroken && cross((a.x + b.x) / 2, (a.y + b.y) / 2, 4),
  );
}

function deadShape(radius) {
  const square = svg('rect', { class: 'body', x: -radius, y: -radius, width: 2 * radius, height: 2 * radius, rx: 2 });
  return [square, cross(0, 0, radius)];
}

/** A qubit's class, its state in words, and its shape. */
function appearanceOf(graph, qubit) {
  const value = graph.values[qubit];
  const radius = graph.parameter === couplerParameter ? plainNodeRadius : nodeRadius;
  const disc = fill => svg('circle', { class: 'body', r: radius, fill });
  if (graph.dead[qubit]) return { look: 'dead', words: 'dead', shape: deadShape(nodeRadius - nodeOffsets.deadInset) };
  if (graph.parameter === couplerParameter) return { look: 'plain', words: 'working', shape: disc('none') };
  if (value === undefined) return { look: 'unmeasured', words: 'not measured', shape: disc('none') };
  const share = graph.scale.share(value);
  return {
    look: share < darkShare ? 'on-dark' : 'on-light',
    words: `${parameters[graph.parameter]} ${percent(value)}`,
    shape: disc(colourAt(share)),
  };
}

function qubitNode(graph, qubit, select) {
  const { x, y } = graph.points[qubit];
  const { look, words, shape } = appearanceOf(graph, qubit);
  const value = graph.values[qubit];
  const showsValue = graph.roomy && value !== undefined;
  const hasAlert = graph.alerted.has(qubit);
  const label = `Qubit ${qubit}: ${words}${clusterWords(graph, qubit)}${hasAlert ? ', open alert' : ''}`;
  const attributes = {
    class: `node ${look}`,
    role: 'option',
    'aria-label': label,
    'data-qubit': qubit,
    transform: `translate(${x} ${y})`,
    click: () => select(qubit),
  };
  return svg(
    'g',
    attributes,
    svg('title', {}, label),
    shape,
    svg('circle', { class: 'ring', r: nodeRadius + nodeOffsets.ring }),
    svg('text', { y: showsValue ? nodeOffsets.numberAboveValue : 0 }, qubit),
    showsValue && svg('text', { class: 'value', y: nodeOffsets.value }, percent(value)),
    hasAlert && flag(nodeOffsets.flag, -nodeOffsets.flag, graph.sizes.flagRadius),
  );
}

function drawGraphLegend({ parameter, scale, alerted, dead, broken, clusters }) {
  const brokenIcon = [svg('line', { class: 'coupler broken', x1: -8, x2: 8 }), cross(0, 0, 4)];
  const unmeasuredIcon = svg('g', { class: 'unmeasured' }, svg('circle', { class: 'body', r: 6 }));
  show(
    'graph-legend',
    scale && html('span', {}, graphParameters[parameter]),
    scale?.legendItem(),
    alerted.size > 0 && legendItem('Open alert', flag(0, 0, 7)),
    clusters.length > 0 && clusterLegendItem(),
    dead.includes(true) && legendItem('Dead', svg('g', { class: 'dead' }, deadShape(6))),
    broken.size > 0 && legendItem('Broken coupler', brokenIcon),
    byId('graph').querySelector('.unmeasured') && legendItem('Not measured', unmeasuredIcon),
  );
}

const nodeOf = qubit => byId('graph').querySelector(`[data-qubit="${qubit}"]`);

function markNode(selected) {
  for (const node of byId('graph').querySelectorAll('.node')) {
    const chosen = Number(node.dataset.qubit) === selected;
    fill(node, { 'aria-selected': chosen, tabindex: chosen ? 0 : -1 }, []);
  }
}

function moveByKey(event, points, select) {
  const next = qubitAfterKey(event.key, Number(event.target.dataset.qubit), points);
  const isShortcut = event.altKey || event.ctrlKey || event.metaKey;
  if (next === undefined || isShortcut) return;
  event.preventDefault();
  select(next);
  nodeOf(next).focus();
}

const arrowDirections = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

/**
 * Arrows go to the nearest qubit in their direction. The page keys go by number, so every qubit can be reached in any
 * layout.
 */
function qubitAfterKey(key, from, points) {
  if (arrowDirections[key]) return nearestTowards(arrowDirections[key], from, points);
  const last = points.length - 1;
  const byNumber = { Home: 0, End: last, PageUp: Math.max(0, from - 1), PageDown: Math.min(last, from + 1) };
  return byNumber[key];
}

function nearestTowards(direction, from, points) {
  const sidewaysCost = 2;
  const costs = points.map(({ x, y }) => {
    const dx = x - points[from].x;
    const dy = y - points[from].y;
    const ahead = dx * direction.x + dy * direction.y;
    const sideways = Math.abs(dx * direction.y - dy * direction.x);
    return ahead > 1 ? ahead + sidewaysCost * sideways : Infinity;
  });
  const best = Math.min(...costs);
  return best === Infinity ? from : costs.indexOf(best);
}
