// Each qubit's estimates with their intervals, in as many rows as the width needs.
import { hasInterval, intervalText } from '../base/estimates.js';
import { percent } from '../base/format.js';
import { d3, Plot } from '../base/libraries.js';
import { intervalItem, legend } from './legend.js';
import { alertColours, axis, ink, percentAxis, plot, rejectedLook, symbols } from './plot.js';

const margins = { marginLeft: 66, marginRight: 8, marginTop: 10, marginBottom: 38 };
const sizes = { onlyRow: 240, row: 170, labelledPitch: 27, tightPitch: 16, rangeWidth: 7, seriesShare: 0.7 };

/** A few bad qubits would flatten the rest on a linear scale, once they are so many times the median. */
const mostLinearSpread = 12;

const deadLabel = {
  frameAnchor: 'bottom',
  textAnchor: 'start',
  lineAnchor: 'middle',
  rotate: -90,
  dy: -4,
  fill: alertColours.critical,
};

/** A range has no symbol, unless it needs the cross of a rejected fit. */
const heightOf = point => point.value ?? (point.isRejected ? point.most : undefined);

function valueAxis(label, points) {
  const ends = points.flatMap(point => [point.value, point.lower, point.upper, point.least, point.most]);
  const [low, high] = d3.extent([0, ...ends]);
  const domain = high > low ? [low, high] : [0, 0.01];
  const isSpread = low === 0 && high > mostLinearSpread * d3.median(points, point => point.value ?? point.most);
  if (!isSpread) return percentAxis(label, { domain, ticks: 4 });
  const rootSteps = [0, 1, 2, 3, 4].map(step => Number((high * (step / 4) ** 2).toPrecision(1)));
  const top = Math.max(high, ...rootSteps);
  return percentAxis(label, { type: 'sqrt', domain: [0, top], nice: false, ticks: [...new Set(rootSteps)] });
}

/** Qubits in a run need not each be labelled, so they may stand closer. */
function rowsOf(qubits, plotWidth) {
  const isRun = qubits.at(-1) - qubits[0] === qubits.length - 1;
  const mostInRow = Math.max(1, Math.floor(plotWidth / (isRun ? sizes.tightPitch : sizes.labelledPitch)));
  const count = Math.ceil(qubits.length / mostInRow);
  const length = Math.ceil(qubits.length / count);
  return d3.range(count).map(row => qubits.slice(row * length, (row + 1) * length));
}

function titleOf(point) {
  const value = point.value == null ? `${percent(point.least)} to ${percent(point.most)}` : percent(point.value);
  const fit = point.isRejected ? ', rejected fit' : '';
  return `Qubit ${point.qubit}, ${point.series.label}: ${value} (${intervalText(point, percent)})${fit}`;
}

function rowPlot({ series, points, dead, y, slots, height }, qubits, { width, selected, select }) {
  const pitch = (width - margins.marginLeft - margins.marginRight) / slots;
  const spread = Math.min(sizes.seriesShare, (16 * series.length) / pitch);
  const offsetOf = point => spread * ((series.indexOf(point.series) + 0.5) / series.length - 0.5);
  const x = point => qubits.indexOf(point.qubit) + offsetOf(point);
  const own = points.filter(point => qubits.includes(point.qubit));
  const stroke = point => point.look.colour;
  const labelStep = Math.ceil(sizes.labelledPitch / pitch);
  const placesOf = some => some.map(qubit => qubits.indexOf(qubit)).filter(place => place >= 0);
  const svg = plot({
    width,
    height,
    ...margins,
    x: axis('Qubit', {
      domain: [-0.5, slots - 0.5],
      ticks: d3.range(0, qubits.length, labelStep),
      tickFormat: place => String(qubits[place]),
    }),
    y,
    color: { type: 'identity' },
    marks: [
      Plot.ruleX(placesOf([selected]), {
        strokeWidth: pitch,
        stroke: ink,
        strokeOpacity: 0.08,
        className: 'selection',
      }),
      Plot.ruleY([0], { strokeOpacity: 0.5 }),
      Plot.ruleX(own.filter(hasInterval), { x, y1: 'lower', y2: 'upper', stroke, strokeWidth: 1.5, title: titleOf }),
      Plot.ruleX(own, { x, y1: 'least', y2: 'most', stroke, strokeWidth: Math.min(sizes.rangeWidth, pitch / 3) }),
      symbols(own, { x, y: heightOf, r: pitch < sizes.labelledPitch ? 2.5 : 3.5, title: titleOf }),
      Plot.text(placesOf(dead), { x: place => place, text: () => 'dead', ...deadLabel }),
    ],
  });
  svg.addEventListener('click', event => {
    const qubit = qubits[Math.round(svg.scale('x').invert(d3.pointer(event, svg)[0]))];
    if (qubit !== undefined) select(qubit);
  });
  return svg;
}

/**
 * A point has its `qubit`, its `series`, which is a look with a label, and an estimate's fields. In place of a value it
 * may have a range from `least` to `most`. One that `isRejected` is drawn as a grey cross.
 */
export const byQubitChart =
  ({ label, series, points: given, dead = [], intervalLabel }) =>
  frame => {
    const points = given.map(point => ({ ...point, look: point.isRejected ? rejectedLook : point.series }));
    const qubits = d3.sort(new Set([...points.map(point => point.qubit), ...dead]));
    const rows = rowsOf(qubits, frame.width - margins.marginLeft - margins.marginRight);
    const y = valueAxis(label, points);
    const height = rows.length === 1 ? sizes.onlyRow : sizes.row;
    const items = [
      ...series,
      points.some(hasInterval) && intervalItem(intervalLabel),
      points.some(point => point.isRejected) && rejectedLook,
      y.type === 'sqrt' && { label: 'Square-root scale', colour: 'none', isLine: true },
    ];
    const chart = { series, points, dead, y, slots: rows[0].length, height };
    return [legend(items, frame.width), rows.map(row => rowPlot(chart, row, frame))];
  };
