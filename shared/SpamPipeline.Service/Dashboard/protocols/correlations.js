// How the bit flips of two qubits go together, by the pauli protocol.
import { estimateColumn, groupColumn } from '../base/columns.js';
import { estimateText } from '../base/estimates.js';
import { decimal, tick } from '../base/format.js';
import { d3, html } from '../base/libraries.js';
import { useSelection } from '../base/selection.js';
import { matrixChart } from '../charts/matrix.js';
import { Panel } from '../charts/panel.js';
import { mostRoomyQubits } from '../device/graph-picture.js';
import { edgeKey } from '../device/view.js';
import { pauliGroups } from './decays.js';
import { captionOf, qubitsOf, rejectionOf, resultColumns } from './results.js';

const largestCell = 64;
const leastReach = 0.1;
const columns = [groupColumn, estimateColumn('correlation'), ...resultColumns];
const reading =
  'A value in brackets has no colour: its 95% interval holds zero, or its fit was rejected. ' +
  'An empty cell is a pair that was not measured together.';

function pairsOf(group) {
  const { qubits, correlations, correlationsLower, correlationsUpper } = group;
  const pairOf = ([i, j]) => ({
    ...group,
    group: qubits,
    qubits: [qubits[i], qubits[j]],
    correlation: { value: correlations[i][j], lower: correlationsLower?.[i][j], upper: correlationsUpper?.[i][j] },
  });
  return d3
    .cross(qubits.keys(), qubits.keys())
    .filter(([i, j]) => i < j)
    .map(pairOf);
}

/** Of two groups that hold a pair, the newer counts. */
function resultsOf(view) {
  const oldestFirst = d3.sort(pauliGroups(view).flatMap(pairsOf), pair => Date.parse(pair.origin.measuredAt));
  return [...new Map(oldestFirst.map(pair => [edgeKey(pair.qubits), pair])).values()];
}

/** Rare flips give large correlations by chance, so only those clear of zero get a colour. */
const isClear = ({ correlation, isRejected }) => !isRejected && (correlation.lower > 0 || correlation.upper < 0);

function correlationChart(pairs) {
  const qubits = d3.sort(new Set(qubitsOf(pairs)));
  const sizeOf = pair => (isClear(pair) ? pair.correlation.value : 0);
  const reach = Math.max(
    leastReach,
    d3.max(pairs, pair => Math.abs(sizeOf(pair))),
  );

  function cellsOf(pair) {
    const [a, b] = pair.qubits.map(qubit => qubits.indexOf(qubit));
    const value = decimal(pair.correlation.value);
    const title = `Qubits ${pair.qubits.join(' and ')}: ${estimateText(pair.correlation, decimal)}`;
    const cell = { size: sizeOf(pair), text: isClear(pair) ? value : `(${value})`, title };
    return [
      { ...cell, row: a, column: b },
      { ...cell, row: b, column: a },
    ];
  }

  const colours = {
    label: 'Correlation of bit flips',
    scale: { type: 'linear', scheme: 'burd', domain: [-reach, reach] },
    ticks: [-reach, 0, reach],
    tickFormat: value => tick(Number(value.toPrecision(2))),
  };
  const matrices = [{ cells: pairs.flatMap(cellsOf) }];
  return matrixChart({ labels: qubits.map(String), across: 'Qubit', down: 'Qubit', largestCell, colours, matrices });
}

/** A large device shows the groups around one qubit. */
function shownAmong(pairs, selected) {
  if (new Set(qubitsOf(pairs)).size <= mostRoomyQubits) return pairs;
  const centre = qubitsOf(pairs).includes(selected) ? selected : pairs[0].qubits[0];
  return pairs.filter(pair => pair.group.includes(centre));
}

function Correlations({ view, results }) {
  const shown = shownAmong(results, useSelection().selected);
  return html`
    <${Panel} id="correlations" title="Pauli correlations" device=${view.device} chart=${correlationChart(shown)}
      caption=${captionOf(shown)} warnings=${[rejectionOf(shown)]} notes=${[reading]}
      table=${{ columns, rows: results }} />`;
}

export const correlations = { protocol: 'pauli', resultsOf, Component: Correlations };
