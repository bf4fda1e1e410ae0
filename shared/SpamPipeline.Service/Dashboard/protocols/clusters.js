// The readout matrix of a cluster that the crosstalk protocol found.
import { groupColumn, keyColumn, rateEstimateColumn } from '../base/columns.js';
import { estimateText, withRateInterval } from '../base/estimates.js';
import { bitOrderText, bitsOf, percent } from '../base/format.js';
import { d3, html } from '../base/libraries.js';
import { entryColours, matrixChart, placesIn } from '../charts/matrix.js';
import { Panel } from '../charts/panel.js';
import { groupResults, originOfAll, rejectionOf, resultColumns, useChoice } from './results.js';

const faintestEntry = 1e-3;
const cellByQubits = { 2: 64, 3: 52 };

const strengthText = strength =>
  `Its strength is ${estimateText(withRateInterval(strength), percent)}. ` +
  'That is the largest distance of a column from that of independent qubits; shot noise adds some.';

const columns = [
  groupColumn,
  keyColumn('prepared'),
  keyColumn('read'),
  rateEstimateColumn('probability'),
  rateEstimateColumn('strength'),
  ...resultColumns,
];

const entriesOf = cluster =>
  placesIn(cluster.matrix.length).map(({ row, column }) => ({
    ...cluster,
    row,
    column,
    read: bitsOf(row, cluster.qubits.length),
    prepared: bitsOf(column, cluster.qubits.length),
    probability: withRateInterval({ value: cluster.matrix[row][column], stdError: cluster.stdErrors?.[row][column] }),
  }));

const cellOf = ({ row, column, read, prepared, probability }) => ({
  row,
  column,
  size: Math.max(faintestEntry, probability.value),
  text: percent(probability.value),
  title: `Prepared ${prepared}, read ${read}: ${estimateText(probability, percent)}`,
});

function Clusters({ view, results }) {
  const [shown, control] = useChoice(results, 'The cluster');
  const { qubits, matrix, strength } = shown;
  const chart = matrixChart({
    labels: matrix.map((_, state) => bitsOf(state, qubits.length)),
    across: 'Prepared state',
    down: 'Outcome read',
    largestCell: cellByQubits[qubits.length],
    colours: { ...entryColours('Probability, logarithmic', faintestEntry), tickFormat: percent },
    matrices: [{ cells: entriesOf(shown).map(cellOf) }],
  });
  return html`
    <${Panel} id="clusters" title="Correlated readout" device=${view.device} controls=${control} chart=${chart}
      caption=${[bitOrderText(qubits), originOfAll([shown])]} warnings=${[rejectionOf([shown])]}
      table=${{ columns, rows: results.flatMap(entriesOf) }}
      notes=${[strength && strengthText(strength)]} />`;
}

function resultsOf(view) {
  const results = groupResults(view, 'crosstalk', view.calibration.clusters);
  return d3.sort(results, cluster => -cluster.strength?.value);
}

export const clusters = { protocol: 'crosstalk', resultsOf, Component: Clusters };
