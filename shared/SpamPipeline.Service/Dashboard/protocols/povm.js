// The POVM of a qubit or a named group, as one matrix for each outcome.
import { groupColumn, keyColumn, numberColumn, textColumn } from '../base/columns.js';
import { noiseOf } from '../base/estimates.js';
import { bitOrderText, bitsOf, decimal } from '../base/format.js';
import { html } from '../base/libraries.js';
import { entryColours, matrixChart, placesIn } from '../charts/matrix.js';
import { Panel } from '../charts/panel.js';
import { groupResults, originOfAll, qubitResults, rejectionOf, resultColumns, useChoice } from './results.js';

const noiseFloor = { least: 1e-3, most: 0.5 };
const cellByQubits = { 1: 70, 2: 62, 3: 28 };
const unknownPreparation = 'The preparation error was not measured, so it counts as the detector’s.';

const columns = [
  groupColumn,
  ...['outcome', 'row', 'column'].map(name => keyColumn(name, name, entry => bitsOf(entry[name], entry.qubits.length))),
  ...['real', 'imag', 'stdError'].map(name => numberColumn(name)),
  textColumn('preparationKnown'),
  ...resultColumns,
];

/** One qubit's entries are sums of two coefficients at most, which bounds their error. */
function withEntryError({ pi0, piX, piY, piZ, ...result }) {
  const isKnown = [pi0, piX, piY, piZ].every(part => part.stdError != null);
  return {
    ...result,
    stdError: isKnown ? Math.max(pi0.stdError + piZ.stdError, piX.stdError, piY.stdError) : undefined,
  };
}

function resultsOf(view) {
  const ofQubits = qubitResults(view, 'detector').filter(result => result.elements);
  return [...groupResults(view, 'detector', view.calibration.detectors), ...ofQubits.map(withEntryError)];
}

const entriesOf = (result, { real, imag }, outcome) =>
  placesIn(real.length).map(({ row, column }) => {
    return { ...result, outcome, row, column, real: real[row][column], imag: imag?.[row][column] ?? 0 };
  });

function cellOf({ row, column, real, imag }, floor) {
  const imaginary = `${imag < 0 ? '' : '+'}${decimal(imag)}i`;
  const parts = row === column ? [decimal(real)] : [decimal(real), imaginary];
  return { row, column, size: Math.max(floor, Math.hypot(real, imag)), text: parts.join('\n'), title: parts.join(' ') };
}

function povmChart(result) {
  const { qubits, elements, stdError = 0 } = result;
  const floor = Math.min(Math.max(noiseOf(stdError), noiseFloor.least), noiseFloor.most);
  const labels = elements.map((_, state) => bitsOf(state, qubits.length));
  const matrices = elements.map((element, outcome) => ({
    caption: `Reads ${labels[outcome]}`,
    cells: entriesOf(result, element, outcome).map(entry => cellOf(entry, floor)),
  }));
  const colours = entryColours('Size of the entry, logarithmic', floor);
  const largestCell = cellByQubits[qubits.length];
  return matrixChart({ labels, across: 'Column’s state', down: 'Row’s state', largestCell, colours, matrices });
}

function Povm({ view, results }) {
  const [shown, control] = useChoice(results, 'The POVM’s qubits');
  const rows = results.flatMap(result =>
    result.elements.flatMap((element, outcome) => entriesOf(result, element, outcome)),
  );
  const noise = shown.stdError > 0 && `An entry’s standard error is about ${decimal(shown.stdError)}.`;
  return html`
    <${Panel} id="detector" title="POVM" device=${view.device} controls=${control} chart=${povmChart(shown)}
      caption=${[bitOrderText(shown.qubits), originOfAll([shown])]} table=${{ columns, rows }}
      warnings=${[rejectionOf([shown]), !shown.preparationKnown && unknownPreparation]}
      notes=${[noise && `${noise} Those that noise alone could give have the darkest colour.`]} />`;
}

export const povm = { protocol: 'detector', resultsOf, Component: Povm };
