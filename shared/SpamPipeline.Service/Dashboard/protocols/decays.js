// How the signals of a group fall with depth, by the pauli protocol.
import { estimateColumn, groupColumn, numberColumn, qubitColumn, rateEstimateColumn } from '../base/columns.js';
import { withInterval } from '../base/estimates.js';
import { d3, html, Plot } from '../base/libraries.js';
import { intervalItem, legend } from '../charts/legend.js';
import { Panel } from '../charts/panel.js';
import { lookAt, numberAxis, plot, symbols } from '../charts/plot.js';
import { captionOf, groupResults, rejectionOf, resultColumns, useChoice } from './results.js';

const sizes = { height: 270, marginLeft: 58, marginRight: 20, marginTop: 12, marginBottom: 40 };
const curveSteps = 50;

/** For a model that was stored without its depths: the deepest of the protocol's defaults. */
const usualDepth = 100;

const columns = [
  groupColumn,
  qubitColumn,
  numberColumn('depth'),
  estimateColumn('signal'),
  ...['spamFactor', 'eigenvalue'].map(name => numberColumn(name)),
  rateEstimateColumn('errorRate'),
  ...resultColumns,
];

/** Each qubit's measured points, and the stored model of its parity alone. */
const decaysOf = group =>
  group.qubits.map((qubit, bit) => ({
    ...group,
    qubit,
    look: { ...lookAt(bit), label: `Qubit ${qubit}` },
    spamFactor: group.decays.spamFactors[1 << bit],
    eigenvalue: group.decays.eigenvalues[1 << bit],
    errorRate: group.qubitErrorRates[bit],
    points: (group.signals?.[bit] ?? []).map(withInterval),
  }));

function rowsOf(decay) {
  const withPoint = point => ({ ...decay, depth: point.depth, signal: point });
  return decay.points.length > 0 ? decay.points.map(withPoint) : [decay];
}

const decayChart =
  group =>
  ({ width }) => {
    const decays = decaysOf(group);
    const points = decays.flatMap(({ points: own, look }) => own.map(point => ({ ...point, look })));
    const deepest = d3.max(points, point => point.depth) ?? d3.max(group.inputSampling?.depths ?? [usualDepth]);
    const depths = d3.range(curveSteps + 1).map(step => (deepest * step) / curveSteps);
    const strokeDasharray = group.isRejected ? '4 4' : null;
    const curve = ({ spamFactor, eigenvalue, look }) =>
      Plot.line(depths, {
        x: Number,
        y: depth => spamFactor * eigenvalue ** depth,
        stroke: look.colour,
        strokeDasharray,
      });
    const chart = plot({
      width,
      ...sizes,
      x: numberAxis('Depth (layers)'),
      y: numberAxis('Signal ⟨Z⟩ (no unit)'),
      color: { type: 'identity' },
      marks: [
        decays.map(curve),
        Plot.ruleX(points, { x: 'depth', y1: 'lower', y2: 'upper', stroke: point => point.look.colour }),
        symbols(points, { x: 'depth', y: 'value', className: 'measured' }),
      ],
    });
    return [legend([...decays.map(decay => decay.look), points.length > 0 && intervalItem()], width), chart];
  };

function Decays({ view, results }) {
  const [shown, control] = useChoice(results, 'The decays’ qubits');
  const lines = shown.isRejected ? 'Dashed lines are the rejected fit.' : 'Lines are the fit.';
  return html`
    <${Panel} id="decays" title="Pauli decays" device=${view.device} controls=${control} chart=${decayChart(shown)}
      caption=${captionOf([shown])} warnings=${[rejectionOf([shown])]}
      notes=${[shown.signals ? lines : `${lines} Refit the sweep to see its measured points.`]}
      table=${{ columns, rows: results.flatMap(decaysOf).flatMap(rowsOf) }} />`;
}

/** The largest first. */
export const pauliGroups = view =>
  d3.sort(groupResults(view, 'pauli', view.calibration.pauli), each => -each.qubits.length);

export const decays = { protocol: 'pauli', resultsOf: pauliGroups, Component: Decays };
