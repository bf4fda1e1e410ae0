// A table as CSV: unrounded, with rates as fractions, and with its header even if it has no rows.
import { d3 } from './libraries.js';

const byteOrderMark = '\uFEFF';

/** In some regions a spreadsheet splits lines at semicolons, whatever the quotes, so a cell could start here. */
const beforeInnerFormula = /[;\t\r\n](?=[\s"]*[=+\-@])/g;

/** A spreadsheet would run “=1+1” and shorten “0011”, so text that starts with no letter gets an apostrophe. */
function inert(value) {
  if (typeof value !== 'string' || value === '') return value;
  const text = /^\p{L}/u.test(value) ? value : `'${value}`;
  return text.replace(beforeInnerFormula, "$&'");
}

function cellsOf(column, row) {
  const cell = column.of(row);
  return Object.values(column.fields).map(field => (cell == null ? null : field(cell)));
}

const written = value => (value instanceof Date ? value.toISOString() : inert(value));

export function csvOf({ columns, rows }) {
  const header = columns.flatMap(column => Object.keys(column.fields));
  const lines = [header, ...rows.map(row => columns.flatMap(column => cellsOf(column, row)))];
  return byteOrderMark + lines.map(cells => `${d3.csvFormatRow(cells.map(written))}\r\n`).join('');
}
