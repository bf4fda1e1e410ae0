// A protocol's results as rows, each with its origin and the service's verdict on its fit.
import { textColumn } from '../base/columns.js';
import { qubitsText } from '../base/format.js';
import { html, useState } from '../base/libraries.js';
import { useSelection } from '../base/selection.js';
import { originColumns, originOf, originText } from '../device/origin.js';
import { isRejected, livingQubits } from '../device/view.js';

/** Two protocols judge their own fits too. */
const failsOwnTest = result => result.fits === false || result.status === 'poorFit';

function rowOf(view, protocol, result, qubits, owner) {
  const origin = originOf(view, result, owner);
  return { ...result, qubits, origin, isRejected: failsOwnTest(result) || isRejected(view, protocol, qubits) };
}

/** Of a protocol that gives each qubit a result under its own name. */
export const qubitResults = (view, protocol) =>
  livingQubits(view)
    .filter(owner => owner[protocol])
    .map(owner => ({ ...rowOf(view, protocol, owner[protocol], [owner.qubit], owner), qubit: owner.qubit }));

export const groupResults = (view, protocol, groups = []) =>
  groups.map(group => rowOf(view, protocol, group, group.qubits));

export const qubitsOf = results => results.flatMap(result => result.qubits);

export const originOfAll = results => originText(results.map(result => result.origin));

export const captionOf = results => [qubitsText(qubitsOf(results)), originOfAll(results)];

export const rejectionText = qubits =>
  qubits.length > 0 && `The fit of ${qubitsText(qubits).toLowerCase()} was rejected: the counts contradict its model.`;

export const rejectionOf = results => rejectionText(qubitsOf(results.filter(result => result.isRejected)));

export const resultColumns = [textColumn('fit', 'Fit', row => (row.isRejected ? 'rejected' : 'ok')), ...originColumns];

/** Gives one of the results, and a control that chooses it. Until that is used, it follows the selected qubit. */
export function useChoice(results, label) {
  const { selected } = useSelection();
  const [choice, setChoice] = useState({});
  const nameOf = result => qubitsText(result.qubits);
  const keyOf = result => result.qubits.join();
  const chosen = choice.selected === selected ? results.find(result => keyOf(result) === choice.key) : undefined;
  const shown = chosen ?? results.find(result => result.qubits.includes(selected)) ?? results[0];
  const control =
    results.length > 1 &&
    html`
    <select aria-label=${label} value=${keyOf(shown)}
      onChange=${event => setChoice({ selected, key: event.target.value })}>
      ${results.map(result => html`<option value=${keyOf(result)}>${nameOf(result)}</option>`)}
    </select>`;
  return [shown, control];
}
