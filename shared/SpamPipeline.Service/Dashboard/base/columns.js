// A table is `{ columns, rows }`, and is both shown and saved, so the two cannot differ.
// A column reads its cell from a row with `of`, writes it with `show`, and saves it as its `fields`.
import { intervalText, withInterval, withRateInterval } from './estimates.js';
import { decimal, percent, timeOf } from './format.js';
import { html } from './libraries.js';

const itself = cell => cell;

export const textColumn = (name, label, of = row => row[name]) => ({
  name,
  label,
  of,
  show: String,
  rank: itself,
  fields: { [name]: itself },
});

export const numberColumn = (name, label, of, show = decimal) => ({
  ...textColumn(name, label, of),
  show,
  isNumber: true,
});
export const wholeColumn = (name, label, of) => numberColumn(name, label, of, String);
export const rateColumn = (name, label, of) => numberColumn(name, label, of, percent);
export const keyColumn = (name, label, of) => ({
  ...textColumn(name, label, of),
  show: key => html`<code>${key}</code>`,
});

/** As the first column, it makes each row select its qubit. */
export const qubitColumn = { ...textColumn('qubit', 'Qubit'), isQubit: true };

export const groupColumn = textColumn('qubits', 'Qubits', row => row.qubits.join(' '));

export const timeColumn = (name, label, of) => ({
  ...textColumn(name, label, of),
  show: timeOf,
  rank: Date.parse,
  fields: { [name]: time => new Date(time) },
});

export const estimateColumn = (name, label, of = row => row[name], write = decimal) => ({
  ...numberColumn(name, label, row => withInterval(of(row))),
  hasIntervals: true,
  show: estimate => html`${write(estimate.value)} <small>${intervalText(estimate, write)}</small>`,
  rank: estimate => estimate.value,
  fields: {
    [name]: estimate => estimate.value,
    [`${name}StdError`]: estimate => estimate.stdError,
    [`${name}Lower`]: estimate => estimate.lower,
    [`${name}Upper`]: estimate => estimate.upper,
  },
});

export const rateEstimateColumn = (name, label, of = row => row[name]) =>
  estimateColumn(name, label, row => withRateInterval(of(row)), percent);

/** A column that the page has no room for, or says once above the table. A file is read without the page. */
export const savedOnly = column => ({ ...column, isSavedOnly: true });

/** One column of a kind for each name among the labels. */
export const columnsOf = (kind, labels) => Object.entries(labels).map(([name, label]) => kind(name, label));
