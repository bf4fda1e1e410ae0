// Tables as CSV. A cell is a number, a truth value, a Date or text; anything absent is an empty cell.
const byteOrderMark = '\uFEFF';

/** In some regions a spreadsheet splits lines at semicolons, whatever the quotes, so a cell could start here. */
const beforeInnerFormula = /[;\t\r\n](?=[\s"]*[=+\-@])/g;

/** A spreadsheet would run “=1+1” and shorten “0011”, so text that starts with no letter gets an apostrophe. */
function csvText(text) {
  const inert = /^\p{L}/u.test(text) ? text : `'${text}`;
  return `"${inert.replace(beforeInnerFormula, "$&'").replaceAll('"', '""')}"`;
}

function csvCell(value) {
  if (value == null || value === '') return '';
  if (value instanceof Date) return value.toISOString();
  return typeof value === 'string' ? csvText(value) : String(value);
}

/** One line for each record, and one column for each name that any of them has. */
function csvOf(records) {
  const names = [...new Set(records.flatMap(Object.keys))];
  const lines = [names, ...records.map(record => names.map(name => csvCell(record[name])))];
  return byteOrderMark + lines.map(cells => `${cells.join(',')}\r\n`).join('');
}

const dateCell = time => time && new Date(time);

/** An estimate's columns, as the service gave them. */
const estimateCells = (name, estimate) => ({
  [name]: estimate?.value,
  [`${name}StdError`]: estimate?.stdError,
  [`${name}Lower`]: estimate?.lower,
  [`${name}Upper`]: estimate?.upper,
});

const namedEstimateCells = (owner, names) => Object.assign({}, ...names.map(name => estimateCells(name, owner[name])));
