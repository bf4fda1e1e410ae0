// The coupling graph: a list box of qubits with one tab stop.
const [nodeRadius, margin] = [14, 22];
const edgeKey = ([a, b]) => `${Math.min(a, b)},${Math.max(a, b)}`;
const edgesOf = device => [...new Set((device.couplings ?? []).map(edgeKey))].map(key => key.split(',').map(Number));
const isDead = (view, qubit) => view.qubits.get(qubit)?.status === 'dead' || Boolean(view.device.brokenQubits?.includes(qubit));
const deadShape = r => [svg('rect', { class: 'body', x: -r, y: -r, width: 2 * r, height: 2 * r, rx: 2 }), cross(0, 0, r)];

function drawGraph(view, parameter, select) {
  const roomy = view.points.length <= 12;
  const pitch = roomy ? 48 : 36;
  const points = view.points.map(({ x, y }) => ({ x: x * pitch, y: y * pitch }));
  const [width, height] = extent(points).map(size => size + 2 * margin);
  const zoom = Math.max(0.6, Math.min(byId('graph').clientWidth / width, 640 / height, roomy ? 2.3 : 1.6));
  const values = points.map((_, qubit) => isDead(view, qubit) ? undefined : valueOf(view.qubits.get(qubit), parameter));
  const known = values.filter(value => value !== undefined);
  const scale = colourScale(known);
  const alerted = new Set(view.alerts.filter(alert => alert.status === 'open').flatMap(alert => alert.qubits ?? []));
  const broken = new Set([...view.device.brokenCouplings ?? [],
    ...(view.calibration?.couplers ?? []).filter(coupler => coupler.status === 'broken').map(coupler => coupler.qubits)].map(edgeKey));

  function coupler(edge) {
    const [a, b] = edge.map(qubit => points[qubit]);
    const isBroken = broken.has(edgeKey(edge));
    return svg('g', { 'aria-hidden': true },
      svg('title', {}, `Coupler ${edge.join('–')}${isBroken ? ', broken' : ''}`),
      svg('line', { class: isBroken ? 'coupler broken' : 'coupler', x1: a.x, y1: a.y, x2: b.x, y2: b.y }),
      isBroken && cross((a.x + b.x) / 2, (a.y + b.y) / 2, 4));
  }

  function node({ x, y }, qubit) {
    const [value, dead] = [values[qubit], isDead(view, qubit)];
    const look = dead ? 'dead' : value === undefined ? 'unmeasured' : scale.share(value) < 0.45 ? 'on-dark' : 'on-light';
    const state = dead ? 'dead' : value === undefined ? 'not measured' : `${parameters[parameter]} ${percent(value)}`;
    const label = `Qubit ${qubit}: ${state}${alerted.has(qubit) ? ', open alert' : ''}`;
    return svg('g', { class: `node ${look}`, role: 'option', 'aria-label': label, 'data-qubit': qubit, transform: `translate(${x} ${y})`, click: () => select(qubit) },
      svg('title', {}, label),
      dead ? deadShape(nodeRadius - 2) : svg('circle', { class: 'body', r: nodeRadius, fill: value === undefined ? 'none' : colourAt(scale.share(value)) }),
      svg('circle', { class: 'ring', r: nodeRadius + 3 }),
      svg('text', { y: roomy && value !== undefined ? -3.5 : 0 }, qubit),
      roomy && value !== undefined && svg('text', { class: 'value', y: 5.5 }, percent(value)),
      alerted.has(qubit) && flag(13, -13, roomy ? 6 : 7));
  }

  function keydown(event) {
    const next = qubitAfterKey(event.key, Number(event.target.dataset.qubit), points);
    if (next === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    select(next);
    nodeOf(next).focus();
  }

  show('graph', svg('svg', {
    class: roomy ? 'roomy' : '', role: 'listbox', 'aria-label': 'Qubits. Move with the arrow keys.',
    width: Math.floor(width * zoom), height: Math.floor(height * zoom), viewBox: `${-margin} ${-margin} ${width} ${height}`, keydown,
  }, view.edges.map(coupler), points.map(node)));
  show('graph-legend',
    known.length > 0 && scale.legend(),
    alerted.size > 0 && legendItem('Open alert', flag(0, 0, 7)),
    points.some((_, qubit) => isDead(view, qubit)) && legendItem('Dead', svg('g', { class: 'dead' }, deadShape(6))),
    broken.size > 0 && legendItem('Broken coupler', svg('line', { class: 'coupler broken', x1: -8, x2: 8 }), cross(0, 0, 4)),
    byId('graph').querySelector('.unmeasured') && legendItem('Not measured', svg('g', { class: 'unmeasured' }, svg('circle', { class: 'body', r: 6 }))));
}

const nodeOf = qubit => byId('graph').querySelector(`[data-qubit="${qubit}"]`);

function markNode(selected) {
  for (const node of byId('graph').querySelectorAll('.node')) {
    const chosen = Number(node.dataset.qubit) === selected;
    fill(node, { 'aria-selected': chosen, tabindex: chosen ? 0 : -1 }, []);
  }
}

/** Arrows go to the nearest qubit in their direction. The page keys go by number, so every qubit can be reached in any layout. */
function qubitAfterKey(key, from, points) {
  const last = points.length - 1;
  const direction = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[key];
  if (!direction) return { Home: 0, End: last, PageUp: Math.max(0, from - 1), PageDown: Math.min(last, from + 1) }[key];
  const costs = points.map(({ x, y }) => {
    const [dx, dy] = [x - points[from].x, y - points[from].y];
    const ahead = dx * direction[0] + dy * direction[1];
    return ahead > 1 ? ahead + 2 * Math.abs(dx * direction[1] - dy * direction[0]) : Infinity;
  });
  const best = Math.min(...costs);
  return best === Infinity ? from : costs.indexOf(best);
}
