// Square matrices as coloured cells.
import { tick } from '../base/format.js';
import { d3, Plot } from '../base/libraries.js';
import { ramp } from './legend.js';
import { axis, plot, textColourOn, textWidth, tiled } from './plot.js';

const margins = { marginLeft: 50, marginRight: 6, marginTop: 30, marginBottom: 42 };
const cellFont = { size: 11 };

/** A matrix's errors are its small entries, so its colours are logarithmic. All below the floor look alike. */
export const entryColours = (label, floor) => ({
  label,
  scale: { type: 'log', scheme: 'viridis', domain: [floor, 1], clamp: true },
  ticks: [floor, Math.sqrt(floor), 1],
  tickFormat: size => `${size === floor ? '≤ ' : ''}${tick(Number(size.toPrecision(2)))}`,
});

function matrixPlot({ labels, across, down, colours }, size, { caption, cells }) {
  const colourOf = Plot.scale({ color: colours.scale }).apply;
  const fits = cell => cell.text.split('\n').every(line => textWidth(line, cellFont) < size - 2);
  const at = { x: cell => labels[cell.column], y: cell => labels[cell.row] };
  const band = { type: 'band', domain: labels, tickSize: 0, padding: 0.03 };
  return plot({
    width: size * labels.length + margins.marginLeft + margins.marginRight,
    height: size * labels.length + margins.marginTop + margins.marginBottom,
    ...margins,
    x: axis(across, band),
    y: axis(down, band),
    color: { type: 'identity' },
    marks: [
      Plot.frame({ strokeOpacity: 0.2 }),
      Plot.cell(cells, { ...at, fill: cell => colourOf(cell.size), title: 'title', className: 'cells' }),
      Plot.text(cells.filter(fits), {
        ...at,
        text: 'text',
        title: 'title',
        fontSize: cellFont.size,
        fill: cell => textColourOn(colourOf(cell.size)),
      }),
      caption && Plot.text([caption], { frameAnchor: 'top', dy: -16, fontWeight: 'bold' }),
    ],
  });
}

/** Each matrix has `cells`, and may have a `caption`. A cell has a `row`, `column`, `size`, `text` and `title`. */
export const matrixChart =
  chart =>
  ({ width }) => {
    const { labels, largestCell, colours, matrices } = chart;
    const room = width - margins.marginLeft - margins.marginRight;
    const size = Math.min(largestCell, Math.floor(room / labels.length));
    const plots = matrices.map(matrix => matrixPlot(chart, size, matrix));
    return [ramp(colours.scale, { ...colours, width }), tiled(plots, width)];
  };

/** Every `{ row, column }` of a square, row by row. */
export const placesIn = length => d3.cross(d3.range(length), d3.range(length), (row, column) => ({ row, column }));
