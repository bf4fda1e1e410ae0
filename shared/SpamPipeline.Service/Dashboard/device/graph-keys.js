// Moves through the coupling graph by keyboard.
import { d3 } from '../base/libraries.js';

const sidewaysCost = 2;
const arrowDirections = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

function nearestTowards(direction, from, points) {
  const nearest = d3.minIndex(points, ({ x, y }) => {
    const dx = x - points[from].x;
    const dy = y - points[from].y;
    const ahead = dx * direction.x + dy * direction.y;
    const sideways = Math.abs(dx * direction.y - dy * direction.x);
    return ahead > 1 ? ahead + sidewaysCost * sideways : undefined;
  });
  return nearest < 0 ? from : nearest;
}

/** Arrows go to the nearest qubit in their direction. The page keys go by number, so they reach every qubit. */
function qubitAfterKey(key, from, points) {
  if (arrowDirections[key]) return nearestTowards(arrowDirections[key], from, points);
  const last = points.length - 1;
  const byNumber = { Home: 0, End: last, PageUp: Math.max(0, from - 1), PageDown: Math.min(last, from + 1) };
  return byNumber[key];
}

export function moveByKey(event, points, select) {
  const next = qubitAfterKey(event.key, Number(event.target.dataset.qubit), points);
  const isShortcut = event.altKey || event.ctrlKey || event.metaKey;
  if (next === undefined || isShortcut) return;
  event.preventDefault();
  select(next);
  event.currentTarget.querySelector(`[data-qubit="${next}"]`).focus();
}
