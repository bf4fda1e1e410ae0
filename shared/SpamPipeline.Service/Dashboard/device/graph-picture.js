// Draws the coupling graph. On the page it is a list box of qubits with one tab stop.
import { percent } from '../base/format.js';
import { d3, html, render } from '../base/libraries.js';
import { legend, ramp } from '../charts/legend.js';
import { alertColours, font, grey, ink, lookAt, textColourOn } from '../charts/plot.js';
import { moveByKey } from './graph-keys.js';
import { extent } from './layout.js';

const radius = 14;
const margin = 24;
const tallest = 640;
const clusterColour = lookAt(3).colour;
const badColour = alertColours.critical;
const bow = { least: 26, perLength: 0.2 };

/** A device of up to this many qubits has room for each one's value. */
export const mostRoomyQubits = 12;
const roomy = { pitch: 48, mostZoom: 2.3, numberSize: 10, line: 2 };
const tight = { pitch: 36, mostZoom: 1.6, numberSize: 12, line: 3 };

const symbolPath = (symbol, area) => d3.symbol(symbol, area)();
const alertSymbol = severity => (severity === 'critical' ? 'star' : 'triangle');
const alertShapes = { star: symbolPath(d3.symbolStar, 90), triangle: symbolPath(d3.symbolTriangle, 60) };

/** A line from one node's rim to the other's. */
function Coupler({ coupler: { qubits, isBroken, error, value }, places, colours, sizes }) {
  const [a, b] = qubits.map(qubit => places[qubit]);
  const along = d3.interpolateObject(a, b);
  const rim = radius / Math.hypot(b.x - a.x, b.y - a.y);
  const [start, middle, end] = [rim, 0.5, 1 - rim].map(share => ({ ...along(share) }));
  const stroke = value === undefined ? (isBroken ? badColour : grey) : colours.of(value);
  const facts = [`Coupler ${qubits.join('–')}`, error && `error ${percent(error.value)}`, isBroken && 'broken'];
  const cross = html`
    <path d=${symbolPath(d3.symbolTimes, 90)} transform=${`translate(${middle.x} ${middle.y})`} stroke-width="2" />`;
  return html`
    <g class=${isBroken ? 'coupler broken' : 'coupler'} stroke=${stroke} aria-hidden="true">
      <title>${facts.filter(Boolean).join(', ')}</title>
      <line x1=${start.x} y1=${start.y} x2=${end.x} y2=${end.y} stroke-width=${value === undefined ? sizes.line : 10}
        stroke-dasharray=${isBroken ? '2 3' : null} />
      ${isBroken && cross}
    </g>`;
}

/** An arc bows towards the middle of the graph, so that it neither hides a coupler nor leaves the picture. */
function arcBetween(a, b, middle) {
  const length = Math.hypot(b.x - a.x, b.y - a.y);
  const normal = { x: (a.y - b.y) / length, y: (b.x - a.x) / length };
  const centre = { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 };
  const side = Math.sign(normal.x * (middle.x - centre.x) + normal.y * (middle.y - centre.y)) || 1;
  const room = Math.abs(normal.x) * middle.x + Math.abs(normal.y) * middle.y + margin;
  const depth = side * Math.min(Math.max(bow.perLength * length, bow.least), 1.8 * room);
  return `M${a.x} ${a.y}Q${centre.x + depth * normal.x} ${centre.y + depth * normal.y} ${b.x} ${b.y}`;
}

function Cluster({ cluster, places }) {
  const [x, y] = extent(places).map(size => size / 2);
  const members = d3
    .sort(cluster.qubits)
    .map(qubit => places[qubit])
    .filter(Boolean);
  return html`
    <g class="cluster" fill="none" stroke=${clusterColour} stroke-width="4" aria-hidden="true">
      ${d3.pairs(members).map(([a, b]) => html`<path d=${arcBetween(a, b, { x, y })} />`)}
      ${members.map(member => html`<circle cx=${member.x} cy=${member.y} r=${radius + 2} />`)}
    </g>`;
}

function wordsOf({ qubit, value, isDead, isUnmeasured, severity, partners }, name) {
  const facts = [
    isDead && 'dead',
    isUnmeasured && 'not measured',
    value !== undefined && `${name} ${percent(value)}`,
    partners && `correlated with ${partners.join(' and ')}`,
    severity && `open ${severity} alert`,
  ];
  return `Qubit ${qubit}: ${facts.filter(Boolean).join(', ') || 'working'}`;
}

function bodyOf({ isDead, isUnmeasured }, fill) {
  const side = 1.7 * radius;
  const square = { x: -side / 2, y: -side / 2, width: side, height: side };
  if (isDead) return html`<rect class="body" ...${square} fill="none" stroke=${badColour} stroke-width="2.5" />`;
  const dashes = isUnmeasured ? '3 2' : null;
  return html`<circle class="body" r=${radius} fill=${fill ?? 'none'} stroke=${grey} stroke-dasharray=${dashes} />`;
}

function Node({ node, places, graph, sizes, selection }) {
  const { qubit, value, severity } = node;
  const place = places[qubit];
  const fill = value === undefined ? null : graph.colours.of(value);
  const second = sizes === roomy && (node.isDead ? 'dead' : fill && percent(value));
  const words = wordsOf(node, graph.name);
  const isSelected = qubit === selection?.selected;
  const option = selection && {
    role: 'option',
    'aria-label': words,
    'aria-selected': isSelected,
    'data-qubit': qubit,
    tabindex: isSelected ? 0 : -1,
    onClick: () => selection.select(qubit),
  };
  const flag = html`
    <path class="flag" d=${alertShapes[alertSymbol(severity)]} fill=${alertColours[severity]}
      transform=${`translate(${radius} ${-radius})`} />`;
  return html`
    <g class="node" transform=${`translate(${place.x} ${place.y})`} fill=${fill ? textColourOn(fill) : ink}
      ...${option}>
      <title>${words}</title>
      ${bodyOf(node, fill)}
      ${selection && html`<circle class="ring" r=${radius + 3} />`}
      <text y=${second ? 0 : 4} font-size=${sizes.numberSize} font-weight="bold">${qubit}</text>
      ${second && html`<text y="7.5" font-size="6">${second}</text>`}
      ${severity && flag}
    </g>`;
}

/** Without a `selection` it is a plain picture. */
export function GraphPicture({ graph, selection, width: room = Infinity }) {
  const sizes = graph.nodes.length <= mostRoomyQubits ? roomy : tight;
  const places = graph.points.map(({ x, y }) => ({ x: x * sizes.pitch, y: y * sizes.pitch }));
  const [width, height] = extent(places).map(size => size + 2 * margin);
  const zoom = Math.min(room / width, tallest / height, sizes.mostZoom);
  const listBox = selection && {
    role: 'listbox',
    'aria-label': 'Qubits. Move with the arrow keys.',
    onKeyDown: event => moveByKey(event, places, selection.select),
  };
  const shared = { places, sizes, graph, selection, colours: graph.colours };
  return html`
    <svg class="graph" width=${Math.floor(width * zoom)} height=${Math.floor(height * zoom)} text-anchor="middle"
      viewBox=${`${-margin} ${-margin} ${width} ${height}`} font-family=${font.family} ...${listBox}>
      <g>${graph.clusters.map(cluster => html`<${Cluster} cluster=${cluster} places=${places} />`)}</g>
      <g>${graph.couplers.map(coupler => html`<${Coupler} coupler=${coupler} ...${shared} />`)}</g>
      ${graph.nodes.map(node => html`<${Node} key=${node.qubit} node=${node} ...${shared} />`)}
    </svg>`;
}

export const graphLegend =
  ({ colours, nodes, couplers, clusters }) =>
  ({ width }) => {
    const hollow = (label, colour, symbol) => ({ label, colour, symbol, isHollow: true });
    const ofAlert = severity =>
      nodes.some(node => node.severity === severity) && {
        label: `Open ${severity} alert`,
        colour: alertColours[severity],
        symbol: alertSymbol(severity),
      };
    const items = [
      ...Object.keys(alertColours).map(ofAlert),
      nodes.some(node => node.isDead) && hollow('Dead', badColour, 'square'),
      couplers.some(coupler => coupler.isBroken) && hollow('Broken coupler', badColour, 'times'),
      nodes.some(node => node.isUnmeasured) && hollow('Not measured', grey, 'circle'),
      clusters.length > 0 && hollow('Correlated readout', clusterColour, 'circle'),
    ];
    return [colours ? ramp(colours.scale, { ...colours, width }) : [], legend(items, width)];
  };

export const graphChart = graph => frame => {
  const holder = document.createElement('div');
  render(html`<${GraphPicture} graph=${graph} width=${frame.width} />`, holder);
  return [holder.firstElementChild, graphLegend(graph)(frame)];
};
