// Places qubits in the plane, at least one unit apart. The same device always gets the same picture.
import { d3 } from '../base/libraries.js';

const widthPerHeight = 1.6;

const distanceBetween = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
const columnsFor = count => Math.ceil(Math.sqrt(widthPerHeight * count));

export function layOut(count, edges) {
  const neighbours = Array.from({ length: count }, () => []);
  for (const [a, b] of edges) {
    neighbours[a].push(b);
    neighbours[b].push(a);
  }
  const placed = new Set();
  const parts = [];
  for (let first = 0; first < count; first++) {
    if (placed.has(first)) continue;
    const qubits = d3.sort(hopsFrom(first, neighbours).keys());
    qubits.forEach(qubit => placed.add(qubit));
    const points = asLine(qubits, neighbours) ?? asRows(qubits, neighbours) ?? byStress(qubits, neighbours);
    parts.push(landscape(points));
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
  const longestUnfolded = 8;
  const columns = Math.max(longestUnfolded, columnsFor(qubits.length));
  return [...hopsFrom(end, neighbours)].map(([qubit, i]) => {
    const y = Math.floor(i / columns);
    const along = i % columns;
    const runsBack = y % 2 === 1;
    return { qubit, x: runsBack ? columns - 1 - along : along, y };
  });
}

/**
 * Consecutive qubits side by side, and other couplings straight down: IBM's diagrams and square lattices. Null if that
 * does not fit.
 */
function asRows(qubits, neighbours) {
  const points = new Map([[qubits[0], { qubit: qubits[0], x: 0, y: 0 }]]);
  for (const { qubit, x, y } of points.values()) {
    for (const next of neighbours[qubit]) {
      const step = next - qubit;
      const isBeside = Math.abs(step) === 1;
      const wanted = isBeside ? { qubit: next, x: x + step, y } : { qubit: next, x, y: y + Math.sign(step) };
      const known = points.get(next) ?? wanted;
      if (known.x !== wanted.x || known.y !== wanted.y) return null;
      points.set(next, known);
    }
  }
  const all = [...points.values()];
  const places = new Set(all.map(({ x, y }) => `${x},${y}`));
  return places.size === all.length ? all : null;
}

/** Stress majorization: distances in the plane follow distances in the graph. Dense graphs stay on a circle. */
function byStress(qubits, neighbours) {
  const count = qubits.length;
  const points = onCircle(qubits);
  const isDense = qubits.every(qubit => neighbours[qubit].length >= count / 2);
  if (isDense) return points;

  const hops = qubits.map(start => {
    const fromStart = hopsFrom(start, neighbours);
    return Uint16Array.from(qubits, qubit => fromStart.get(qubit));
  });
  spreadByLandmarks(points, hops);
  const mostRounds = 300;
  const mostPairVisits = 1e7;
  const rounds = Math.min(mostRounds, Math.ceil(mostPairVisits / count / count));
  for (let round = 0; round < rounds; round++) {
    points.forEach((point, i) => relax(point, points, hops[i]));
  }
  return separated(points);
}

function onCircle(qubits) {
  const halfSpacing = 0.6;
  const radius = halfSpacing / Math.sin(Math.PI / qubits.length);
  return qubits.map((qubit, i) => {
    const angle = (2 * Math.PI * i) / qubits.length;
    return { qubit, x: radius * Math.cos(angle), y: radius * Math.sin(angle) };
  });
}

/** A first guess, from the hops to three far-apart qubits. A trace of the old place keeps equal points apart. */
function spreadByLandmarks(points, hops) {
  function farthest(distanceOf) {
    const distances = d3.range(points.length).map(distanceOf);
    return distances.indexOf(Math.max(...distances));
  }

  const west = farthest(i => hops[0][i]);
  const east = farthest(i => hops[west][i]);
  const north = farthest(i => Math.min(hops[west][i], hops[east][i]));
  points.forEach((point, i) => {
    point.x = (hops[west][i] - hops[east][i]) / 2 + point.x / points.length;
    point.y = hops[north][i] + point.y / points.length;
  });
}

/** Moves a point to the weighted mean of the places where each other point would have it. */
function relax(point, points, hopsTo) {
  const lengthPerHop = 1.3;
  let x = 0;
  let y = 0;
  let total = 0;
  points.forEach((other, j) => {
    if (other === point) return;
    const weight = 1 / hopsTo[j] ** 2;
    const stretch = (lengthPerHop * hopsTo[j]) / (distanceBetween(point, other) || 1);
    x += weight * (other.x + stretch * (point.x - other.x));
    y += weight * (other.y + stretch * (point.y - other.y));
    total += weight;
  });
  point.x = x / total;
  point.y = y / total;
}

/** Moves a point that crowds an earlier one along a spiral to the first free place. */
function separated(points) {
  const goldenAngle = 2.4;
  const firstRadius = 0.2;
  points.forEach((point, i) => {
    const { x, y } = point;
    const earlier = points.slice(0, i);
    const isCrowded = () => earlier.some(other => distanceBetween(point, other) < 1);
    for (let turn = 1; isCrowded(); turn++) {
      const radius = firstRadius * Math.sqrt(turn);
      point.x = x + radius * Math.cos(goldenAngle * turn);
      point.y = y + radius * Math.sin(goldenAngle * turn);
    }
  });
  return points;
}

/** Moves a part to the origin, and lays it on its side if it is much taller than wide. */
function landscape(points) {
  const left = Math.min(...points.map(point => point.x));
  const top = Math.min(...points.map(point => point.y));
  const moved = points.map(({ qubit, x, y }) => ({ qubit, x: x - left, y: y - top }));
  const [width, height] = extent(moved);
  const isTall = height > 1.3 * width;
  return isTall ? moved.map(({ qubit, x, y }) => ({ qubit, x: y, y: x })) : moved;
}

export const extent = points => ['x', 'y'].map(axis => Math.max(...points.map(point => point[axis])));

/** Puts unconnected parts in rows, and returns the points by qubit. */
function shelve(parts, count) {
  const widths = parts.map(part => extent(part)[0]);
  const limit = Math.max(columnsFor(count) - 1, ...widths);
  const points = [];
  let left = 0;
  let top = 0;
  let nextTop = 0;
  for (const part of parts) {
    const [width, height] = extent(part);
    if (left + width > limit) {
      left = 0;
      top = nextTop;
    }
    for (const { qubit, x, y } of part) points[qubit] = { x: left + x, y: top + y };
    left += width + 1;
    nextTop = Math.max(nextTop, top + height + 1);
  }
  return points;
}
