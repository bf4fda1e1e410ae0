// Legends as SVG, so that a file has them too.
import { Plot } from '../base/libraries.js';
import { ink, plot, symbols, textWidth, withoutStyleSheet } from './plot.js';

const sizes = { line: 20, iconMiddle: 8, icon: 20, gap: 16, ramp: 320, rampMargin: 34 };

export const intervalItem = (label = '95% interval') => ({ label, colour: ink, isLine: true });

function flowed(items, width) {
  let [x, y] = [0, sizes.line / 2];
  return items.map(look => {
    const room = sizes.icon + textWidth(look.label);
    if (x > 0 && x + room > width) [x, y] = [0, y + sizes.line];
    const placed = { look, x: x + sizes.iconMiddle, y };
    x += room + sizes.gap;
    return placed;
  });
}

/** An item has a `label`, a `colour`, and a `symbol` that may be hollow or else `isLine`. Absent items are left out. */
export function legend(items, width) {
  const placed = flowed(items.filter(Boolean), width);
  if (placed.length === 0) return [];
  const dots = placed.filter(({ look }) => !look.isLine);
  const lines = placed.filter(({ look }) => look.isLine);
  const at = { x: 'x', y: 'y' };
  return plot({
    width,
    height: placed.at(-1).y + sizes.line / 2,
    margin: 0,
    x: { type: 'identity', axis: null },
    y: { type: 'identity', axis: null },
    color: { type: 'identity' },
    marks: [
      symbols(
        dots.filter(({ look }) => !look.isHollow),
        { ...at, r: 4.5 },
      ),
      symbols(
        dots.filter(({ look }) => look.isHollow),
        { ...at, r: 4.5, isHollow: true },
      ),
      Plot.vector(lines, { ...at, length: 14, rotate: 90, r: 0, stroke: ({ look }) => look.colour }),
      Plot.text(placed, {
        ...at,
        text: ({ look }) => look.label,
        textAnchor: 'start',
        dx: sizes.icon - sizes.iconMiddle,
      }),
    ],
  });
}

/** The ramp of a colour scale. */
export function ramp(scale, { label, ticks, tickFormat, width }) {
  const margins = { marginLeft: sizes.rampMargin, marginRight: sizes.rampMargin };
  const options = { color: scale, label, ticks, tickFormat, width: Math.min(width, sizes.ramp), ...margins };
  return withoutStyleSheet(Plot.legend(options));
}
