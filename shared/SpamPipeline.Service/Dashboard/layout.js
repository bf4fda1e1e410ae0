// Places qubits in the plane, at least one unit apart. The same device always gets the same picture.
function layOut(count, edges) {
  const neighbours = Array.from({ length: count }, () => []);
  for (const [a, b] of edges) {
    neighbours[a].push(b);
    neighbours[b].push(a);
  }
  const placed = new Set();
  const parts = [];
  for (let first = 0; first < count; first++) {
    if (placed.has(first)) continue;
    const qubits = [...hopsFrom(first, neighbours).keys()].sort((a, b) => a - b);
    qubits.forEach(qubit => placed.add(qubit));
    parts.push(landscape(asLine(qubits, neighbours) ?? asRows(qubits, neighbours) ?? byStress(qubits, neighbours)));
  }
  return shelve(parts, count);
}

function hopsFrom(start, neighbours) {
  const hops = new Map([[start, 0]]);
  for (const [qubit, distance] of hops) {
    for (const next of neighbours[qubit]) if (!hops.has(next)) hops.set(next, distance + 1);
  }
  return hops;
}

/** A chain, folded back and forth if it is long. */
function asLine(qubits, neighbours) {
  const end = qubits.find(qubit => neighbours[qubit].length < 2);
  if (end === undefined || qubits.some(qubit => neighbours[qubit].length > 2)) return null;
  const columns = Math.max(8, Math.ceil(Math.sqrt(1.6 * qubits.length)));
  return [...hopsFrom(end, neighbours)].map(([qubit, i]) => {
    const y = Math.floor(i / columns);
    return { qubit, x: y % 2 ? columns - 1 - i % columns : i % columns, y };
  });
}

/** Consecutive qubits side by side, and other couplings straight down: IBM's diagrams and square lattices. Null if that does not fit. */
function asRows(qubits, neighbours) {
  const points = new Map([[qubits[0], { qubit: qubits[0], x: 0, y: 0 }]]);
  for (const { qubit, x, y } of points.values()) {
    for (const next of neighbours[qubit]) {
      const step = next - qubit;
      const wanted = Math.abs(step) === 1 ? { qubit: next, x: x + step, y } : { qubit: next, x, y: y + Math.sign(step) };
      const known = points.get(next) ?? wanted;
      if (known.x !== wanted.x || known.y !== wanted.y) return null;
      points.set(next, known);
    }
  }
  const all = [...points.values()];
  return new Set(all.map(({ x, y }) => `${x},${y}`)).size === all.length ? all : null;
}

/** Stress majorization: distances in the plane follow distances in the graph. Dense graphs stay on a circle. */
function byStress(qubits, neighbours) {
  const n = qubits.length;
  const radius = 0.6 / Math.sin(Math.PI / n);
  const points = qubits.map((qubit, i) => ({ qubit, x: radius * Math.cos(2 * Math.PI * i / n), y: radius * Math.sin(2 * Math.PI * i / n) }));
  if (qubits.every(qubit => neighbours[qubit].length >= n / 2)) return points;

  const hops = qubits.map(qubit => hopsFrom(qubit, neighbours)).map(from => Uint16Array.from(qubits, qubit => from.get(qubit)));
  const farthest = score => qubits.reduce((best, _, i) => score(i) > score(best) ? i : best, 0);
  const west = farthest(i => hops[0][i]);
  const east = farthest(i => hops[west][i]);
  const north = farthest(i => Math.min(hops[west][i], hops[east][i]));
  points.forEach((point, i) => Object.assign(point, { x: (hops[west][i] - hops[east][i]) / 2 + point.x / n, y: hops[north][i] + point.y / n }));
  for (let round = Math.min(300, Math.ceil(1e7 / n / n)); round > 0; round--) {
    points.forEach((point, i) => {
      let x = 0, y = 0, total = 0;
      points.forEach((other, j) => {
        if (i === j) return;
        const weight = 1 / hops[i][j] ** 2;
        const stretch = 1.3 * hops[i][j] / (Math.hypot(point.x - other.x, point.y - other.y) || 1);
        x += weight * (other.x + stretch * (point.x - other.x));
        y += weight * (other.y + stretch * (point.y - other.y));
        total += weight;
      });
      Object.assign(point, { x: x / total, y: y / total });
    });
  }
  return separated(points);
}

/** Moves a point that crowds an earlier one along a spiral to the first free place. */
function separated(points) {
  points.forEach((point, i) => {
    const { x, y } = point;
    const earlier = points.slice(0, i);
    for (let turn = 1; earlier.some(other => Math.hypot(point.x - other.x, point.y - other.y) < 1); turn++) {
      Object.assign(point, { x: x + 0.2 * Math.sqrt(turn) * Math.cos(2.4 * turn), y: y + 0.2 * Math.sqrt(turn) * Math.sin(2.4 * turn) });
    }
  });
  return points;
}

/** Moves a part to the origin, and lays it on its side if it is much taller than wide. */
function landscape(points) {
  const [left, top] = ['x', 'y'].map(axis => Math.min(...points.map(point => point[axis])));
  const moved = points.map(({ qubit, x, y }) => ({ qubit, x: x - left, y: y - top }));
  const [width, height] = extent(moved);
  return height > 1.3 * width ? moved.map(({ qubit, x, y }) => ({ qubit, x: y, y: x })) : moved;
}

const extent = points => ['x', 'y'].map(axis => Math.max(...points.map(point => point[axis])));

/** Puts unconnected parts in rows, and returns the points by qubit. */
function shelve(parts, count) {
  const limit = Math.max(Math.ceil(Math.sqrt(1.6 * count)) - 1, ...parts.map(part => extent(part)[0]));
  const points = [];
  let left = 0, top = 0, nextTop = 0;
  for (const part of parts) {
    const [width, height] = extent(part);
    if (left + width > limit) [left, top] = [0, nextTop];
    for (const { qubit, x, y } of part) points[qubit] = { x: left + x, y: top + y };
    left += width + 1;
    nextTop = Math.max(nextTop, top + height + 1);
  }
  return points;
}
