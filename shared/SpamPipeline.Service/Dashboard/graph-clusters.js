// Clusters of correlated readout on the coupling graph: a halo on each member, and arcs between them.
const clustersOf = view => view.calibration?.clusters ?? [];
const clusterSizes = { halo: 6, leastBow: 26, bowPerLength: 0.2 };

const clusterTitle = ({ qubits, strength }) =>
  `Cluster of qubits ${qubits.join(', ')}${strength ? `, strength ${percent(strength.value)}` : ''}`;

/** An arc bows towards the middle of the graph, so that it neither hides a coupler nor leaves the picture. */
function arcBetween(a, b, middle) {
  const length = Math.hypot(b.x - a.x, b.y - a.y) || 1;
  const normal = { x: (a.y - b.y) / length, y: (b.x - a.x) / length };
  const centre = { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 };
  const side = Math.sign(normal.x * (middle.x - centre.x) + normal.y * (middle.y - centre.y)) || 1;
  const room = Math.abs(normal.x) * middle.x + Math.abs(normal.y) * middle.y + graphMargin;
  const bow = side * clamp(clusterSizes.bowPerLength * length, clusterSizes.leastBow, 1.8 * room);
  return `M${a.x} ${a.y}Q${centre.x + bow * normal.x} ${centre.y + bow * normal.y} ${b.x} ${b.y}`;
}

function clusterShape({ points }, cluster) {
  const [width, height] = extent(points);
  const middle = { x: width / 2, y: height / 2 };
  const members = ascending(cluster.qubits).map(qubit => points[qubit]).filter(Boolean);
  const arcs = members.slice(1).map((point, i) => svg('path', { d: arcBetween(members[i], point, middle) }));
  const halos = members.map(({ x, y }) => svg('circle', { cx: x, cy: y, r: nodeRadius + clusterSizes.halo }));
  return svg('g', { class: 'cluster', 'aria-hidden': true }, svg('title', {}, clusterTitle(cluster)), arcs, halos);
}

/** For a qubit's label. */
function clusterWords({ clusters }, qubit) {
  const others = clusters.find(cluster => cluster.qubits.includes(qubit))?.qubits.filter(other => other !== qubit);
  return others ? `, correlated with ${others.join(' and ')}` : '';
}

const clusterLegendItem = () =>
  legendItem('Correlated readout', svg('g', { class: 'cluster' }, svg('circle', { r: 6 })));
