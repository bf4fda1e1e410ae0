// The joint initial state of a named group.
import { estimateColumn, groupColumn, textColumn } from '../base/columns.js';
import { withInterval } from '../base/estimates.js';
import { bitOrderText, bitsOf } from '../base/format.js';
import { d3, html } from '../base/libraries.js';
import { intervalChart } from '../charts/intervals.js';
import { Panel } from '../charts/panel.js';
import { percentAxis } from '../charts/plot.js';
import { groupResults, originOfAll, rejectionOf, resultColumns, useChoice } from './results.js';

const columns = [groupColumn, textColumn('ancilla'), textColumn('quantity'), estimateColumn('value'), ...resultColumns];
const reading =
  'The intervals allow for gate noise. A covariance whose interval leaves out zero shows correlated errors.';

/** The probability of each wrong start, and then each two qubits' covariance. */
function quantitiesOf(group) {
  const { qubits, probabilities, covariances } = group;
  const ofState = (value, state) => ({ quantity: `Starts in ${bitsOf(state, qubits.length)}`, value });
  const ofPair = ([i, j]) => ({ quantity: `Covariance of ${qubits[i]} and ${qubits[j]}`, value: covariances[i][j] });
  const pairs = d3.cross(qubits.keys(), qubits.keys()).filter(([i, j]) => i < j);
  return [...probabilities.map(ofState).slice(1), ...pairs.map(ofPair)].map(each => ({ ...group, ...each }));
}

function Joint({ view, results }) {
  const [shown, control] = useChoice(results, 'The jointly prepared qubits');
  const rowOf = ({ quantity, value, isRejected }) => ({ label: quantity, ...withInterval(value), isRejected });
  const rows = quantitiesOf(shown).map(rowOf);
  const chart = intervalChart({ rows, x: percentAxis('Value'), rowLabel: 'Quantity', estimateLabel: 'Estimate' });
  return html`
    <${Panel} id="joint" title="Joint preparation" device=${view.device} controls=${control} chart=${chart}
      caption=${[bitOrderText(shown.qubits), `ancilla ${shown.ancilla}`, originOfAll([shown])]}
      warnings=${[rejectionOf([shown])]} notes=${[reading]}
      table=${{ columns, rows: results.flatMap(quantitiesOf) }} />`;
}

const resultsOf = view => groupResults(view, 'joint', view.calibration.joint).filter(group => group.probabilities);

export const joint = { protocol: 'joint', resultsOf, Component: Joint };
