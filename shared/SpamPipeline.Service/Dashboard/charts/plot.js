// What all charts share. A chart is a function from `{ width, selected, select }` to SVG elements, one above another.
// They carry their own colours and need no style sheet, so the same function draws the page and the file.
import { percentTick, tick } from '../base/format.js';
import { d3, Plot } from '../base/libraries.js';

export const font = { family: 'Helvetica, Arial, sans-serif', size: 12 };
export const ink = 'currentColor';
export const grey = '#8a94a3';
export const alertColours = { critical: '#d7301f', warning: '#d98a00', info: grey };

/** Colour-blind readers can tell these colours apart on light and on dark, and their symbols survive printing. */
const looks = [
  { colour: '#d98a00', symbol: 'circle' },
  { colour: '#009e73', symbol: 'square' },
  { colour: '#2a85c7', symbol: 'diamond' },
  { colour: '#c9679f', symbol: 'triangle' },
  { colour: '#8470d6', symbol: 'star' },
  { colour: '#d55e00', symbol: 'wye' },
  { colour: '#56b4e9', symbol: 'cross' },
  { colour: '#8c8c2b', symbol: 'hexagon' },
];

export const lookAt = place => looks[place % looks.length];
export const rejectedLook = { label: 'Rejected fit: do not use', colour: grey, symbol: 'times' };

const ruler = document.createElement('canvas').getContext('2d');

export function textWidth(text, { family = font.family, size = font.size, weight = 'normal' } = {}) {
  ruler.font = `${weight} ${size}px ${family}`;
  return ruler.measureText(text).width;
}

/** The page's security policy allows no inline style sheet, and a file needs none. */
export function withoutStyleSheet(svg) {
  svg.querySelector('style').remove();
  return d3.select(svg).attr('font-family', font.family).attr('font-size', font.size).node();
}

export const plot = options => withoutStyleSheet(Plot.plot(options));

export const axis = (label, options) => ({ label, labelAnchor: 'center', labelArrow: 'none', ...options });
export const numberAxis = (label, options) => axis(label, { tickFormat: tick, grid: true, nice: true, ...options });
export const percentAxis = (label, options) => numberAxis(`${label} (%)`, { tickFormat: percentTick, ...options });

/** The symbols of points that each have a `look`. */
export function symbols(points, { isHollow, ...rest }) {
  return d3
    .groups(points, point => point.look)
    .map(([{ colour, symbol }, own]) => {
      const paint = isHollow || symbol === rejectedLook.symbol ? { stroke: colour } : { fill: colour };
      return Plot.dot(own, { r: 3.5, symbol, ...paint, ...rest });
    });
}

export const sizeOf = svg => ({ width: Number(svg.getAttribute('width')), height: Number(svg.getAttribute('height')) });

export const emptySvg = (width, height) => d3.create('svg').attr('width', width).attr('height', height);

/** Puts pictures of one size side by side, in as many rows as the width needs. */
export function tiled(pictures, width) {
  const size = sizeOf(pictures[0]);
  const perRow = Math.max(1, Math.min(pictures.length, Math.floor(width / size.width)));
  const whole = emptySvg(perRow * size.width, Math.ceil(pictures.length / perRow) * size.height);
  pictures.forEach((picture, place) => {
    const [column, row] = [place % perRow, Math.floor(place / perRow)];
    whole
      .append(() => picture)
      .attr('x', column * size.width)
      .attr('y', row * size.height);
  });
  return whole.node();
}

export const textColourOn = colour => (d3.lab(colour).l < 55 ? '#fff' : '#000');
