// The initial states that the bayes protocol found, seen from above the Bloch sphere's north pole.
import { estimateColumn, qubitColumn } from '../base/columns.js';
import { estimateText, withInterval } from '../base/estimates.js';
import { decimal, qubitsText } from '../base/format.js';
import { d3, html, Plot } from '../base/libraries.js';
import { intervalItem, legend } from '../charts/legend.js';
import { Panel } from '../charts/panel.js';
import { ink, lookAt, numberAxis, plot, rejectedLook, symbols } from '../charts/plot.js';
import { captionOf, qubitResults, rejectionOf, resultColumns } from './results.js';

const sizes = { largestSide: 320, marginLeft: 62, marginRight: 20, marginTop: 14, marginBottom: 40, labelRoom: 16 };
const goodLook = { ...lookAt(2), symbol: 'circle', label: 'Initial state' };
const columns = [qubitColumn, estimateColumn('x0'), estimateColumn('y0'), ...resultColumns];
const assumption = 'The detector is taken to be classical: any πx or πy that it has is read as tilt.';

function pointOf({ qubit, x0, y0, isRejected }) {
  const [x, y] = [x0, y0].map(withInterval);
  const title = `Qubit ${qubit}: x₀ ${estimateText(x, decimal)}, y₀ ${estimateText(y, decimal)}`;
  return { qubit, x, y, title, look: isRejected ? rejectedLook : goodLook };
}

const tiltChart =
  points =>
  ({ width, selected }) => {
    const { marginLeft, marginRight, marginTop, marginBottom } = sizes;
    const side = Math.min(sizes.largestSide, width - marginLeft - marginRight);
    const ends = points.flatMap(({ x, y }) => [x, y]).flatMap(({ value, lower, upper }) => [value, lower, upper]);
    const reach = d3.max(ends, Math.abs) || 0.01;
    const component = name =>
      numberAxis(`${name} of the Bloch vector (no unit)`, { domain: [-reach, reach], ticks: 5 });
    const pixelsBetween = (a, b) => (side / (2 * reach)) * Math.hypot(a.x.value - b.x.value, a.y.value - b.y.value);
    const standsApart = one => points.every(other => other === one || pixelsBetween(one, other) > sizes.labelRoom);
    const at = { x: point => point.x.value, y: point => point.y.value };
    const whisker = { stroke: point => point.look.colour, strokeOpacity: 0.6 };
    const chart = plot({
      width: side + marginLeft + marginRight,
      height: side + marginTop + marginBottom,
      ...{ marginLeft, marginRight, marginTop, marginBottom },
      x: component('x₀'),
      y: component('y₀'),
      color: { type: 'identity' },
      marks: [
        Plot.ruleX([0], { strokeOpacity: 0.5 }),
        Plot.ruleY([0], { strokeOpacity: 0.5 }),
        Plot.ruleY(points, { y: at.y, x1: point => point.x.lower, x2: point => point.x.upper, ...whisker }),
        Plot.ruleX(points, { x: at.x, y1: point => point.y.lower, y2: point => point.y.upper, ...whisker }),
        symbols(points, { ...at, title: 'title' }),
        Plot.dot(
          points.filter(point => point.qubit === selected),
          { ...at, r: 8, stroke: ink, className: 'selection' },
        ),
        Plot.text(points.filter(standsApart), { ...at, text: point => String(point.qubit), dx: 9, dy: -9 }),
      ],
    });
    const looks = new Set(points.map(point => point.look));
    return [legend([...looks, intervalItem()], width), chart];
  };

function Tilt({ view, results }) {
  const about = (has, words) =>
    results.some(has) && `${qubitsText(results.filter(has).map(each => each.qubit))}: ${words}`;
  const warnings = [
    rejectionOf(results),
    about(
      each => each.status === 'atPriorEdge',
      'the posterior is pressed against an end of the prior, which shapes it.',
    ),
    about(
      each => !each.z0Measured,
      'z₀ and πz follow the prior, and only their product is known. Add repeat or separate.',
    ),
  ];
  return html`
    <${Panel} id="bayes" title="Initial tilt" device=${view.device} caption=${captionOf(results)} warnings=${warnings}
      chart=${tiltChart(results.map(pointOf))} table=${{ columns, rows: results }} notes=${[assumption]} />`;
}

export const tilt = { protocol: 'bayes', resultsOf: view => qubitResults(view, 'bayes'), Component: Tilt };
