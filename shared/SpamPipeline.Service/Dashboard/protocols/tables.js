// Any protocol's table, as the service lays it out. A new protocol shows here with no change to the page.
import { estimateColumn, numberColumn, qubitColumn, savedOnly, textColumn, timeColumn } from '../base/columns.js';
import { errorNames } from '../base/estimates.js';
import { capitalized, decimal, percent } from '../base/format.js';
import { html } from '../base/libraries.js';
import { Table } from '../base/table.js';
import { Panel } from '../charts/panel.js';
import { originColumns, originOfRow } from '../device/origin.js';
import { originOfAll, rejectionText } from './results.js';

const mostNarrowColumns = 5;

/** The column that a table has when its rows' times differ. */
const timeName = 'measured';

/** What the service's tables name otherwise than the page does. */
const labels = {
  ...errorNames,
  'misread 0': errorNames.readout0,
  'misread 1': errorNames.readout1,
  'CNOT error': errorNames.coupler,
  ...{ x0: 'x₀', y0: 'y₀', z0: 'z₀', pi0: 'π₀', piX: 'πx', piY: 'πy', piZ: 'πz', theta: 'θ', epsilon: 'ε' },
};

const writeNumber = value => (Number.isInteger(value) ? String(value) : decimal(value));

function columnOf({ name, unit }, place, rows) {
  if (name === 'qubit' && place === 0) return qubitColumn;
  const isFraction = unit === 'fraction';
  const label = `${labels[name] ?? capitalized(name)}${unit && !isFraction ? ` (${unit})` : ''}`;
  const field = unit && !isFraction ? `${name} (${unit})` : name;
  const of = row => row.cells[place];
  if (name === timeName) return timeColumn(field, label, of);
  const cells = rows.map(of).filter(cell => cell !== null);
  const asEstimate = row => (typeof of(row) === 'number' ? { value: of(row) } : of(row));
  if (cells.some(cell => typeof cell === 'string')) return textColumn(field, label, row => of(row)?.value ?? of(row));
  const isPlain = cells.every(cell => typeof cell === 'number');
  if (isPlain) return numberColumn(field, label, of, isFraction ? percent : writeNumber);
  return estimateColumn(field, label, asEstimate, isFraction ? percent : decimal);
}

export function ServedTable({ id, view, table: { protocol, title, measuredAt, source, columns, rows: cellRows } }) {
  const rejected = view.rejected.filter(fit => fit.protocol === protocol).flatMap(fit => fit.qubits);
  const rejection = rejectionText(rejected);
  const cellNamed = (name, cells) => cells[columns.findIndex(column => column.name === name)];
  const rows = cellRows.map(cells => ({
    cells,
    qubit: cellNamed('qubit', cells),
    origin: originOfRow(view, cellNamed(timeName, cells) ?? measuredAt, source === 'simulator'),
  }));
  const isOfRejectedFit = row => rejected.includes(row.qubit);
  const table = {
    rows,
    lookOf: row => (isOfRejectedFit(row) ? 'rejected' : null),
    columns: [
      ...columns.map((column, place) => columnOf(column, place, rows)),
      textColumn('rejected', 'Rejected fit', row => (isOfRejectedFit(row) ? 'yes' : undefined)),
      ...originColumns,
      savedOnly(textColumn('warning', '', () => rejection || undefined)),
    ],
  };
  return html`
    <${Panel} id=${id} title=${title} device=${view.device} isWide=${columns.length > mostNarrowColumns}
      caption=${[`Protocol ${protocol}`, originOfAll(rows)]} warnings=${[rejection]} table=${table}>
      <${Table} table=${table} label=${title} />
    <//>`;
}
