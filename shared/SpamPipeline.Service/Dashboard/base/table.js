// Shows a table. It scrolls by itself, and its qubits share one tab stop, between which the arrow keys move.
import { d3, html, useState } from './libraries.js';
import { QubitLink, useSelection } from './selection.js';

const rowSteps = { ArrowUp: -1, ArrowDown: 1 };

/** Rows without the value come last, either way. */
function sorted(rows, column, direction) {
  if (!column) return rows;
  const rankOf = row => (column.of(row) == null ? undefined : column.rank(column.of(row)));
  return d3.sort(rows, (a, b) => d3[direction](rankOf(a), rankOf(b)));
}

/** A click sorts errors from the worst, and names from the first. Further clicks reverse that, and then undo it. */
function orderAfterClick(order, { name, isNumber }) {
  const [first, second] = isNumber ? ['descending', 'ascending'] : ['ascending', 'descending'];
  if (order.name !== name) return { name, direction: first };
  return order.direction === first ? { name, direction: second } : {};
}

function moveByKey(event) {
  const links = [...event.currentTarget.querySelectorAll('.link')];
  const next = links.includes(event.target) && links[links.indexOf(event.target) + rowSteps[event.key]];
  if (!next) return;
  event.preventDefault();
  next.focus();
}

const classOf = column => (column.isNumber ? 'number' : null);

function Heading({ column, order, sort }) {
  const button = sort && html`<button type="button" onClick=${() => sort(column)}>${column.label}</button>`;
  return html`
    <th scope="col" class=${classOf(column)} aria-sort=${order.name === column.name ? order.direction : null}>
      ${button || column.label}
      ${column.hasIntervals && html`<small>95% interval</small>`}
    </th>`;
}

function Row({ columns: [first, ...rest], row, look, isTabStop }) {
  const shown = column => (column.of(row) == null ? '–' : column.show(column.of(row)));
  const name = first.isQubit ? html`<${QubitLink} qubit=${row.qubit} tabindex=${isTabStop ? 0 : -1} />` : shown(first);
  return html`
    <tr class=${look}>
      <th scope="row">${name}</th>
      ${rest.map(column => html`<td class=${classOf(column)}>${shown(column)}</td>`)}
    </tr>`;
}

/** `table.lookOf` may give a row a class. A column that is empty throughout is left out. */
export function Table({ table: { columns, rows, lookOf }, label, isSortable = false }) {
  const [order, setOrder] = useState({});
  const { selected } = useSelection();
  if (rows.length === 0) return null;

  const shown = columns.filter(column => !column.isSavedOnly && rows.some(row => column.of(row) != null));
  const sortedBy = shown.find(column => column.name === order.name);
  const inOrder = sorted(rows, sortedBy, order.direction);
  const tabStop = inOrder.find(row => row.qubit === selected) ?? inOrder[0];
  const sort = isSortable && (column => setOrder(orderAfterClick(order, column)));
  const heading = column => html`<${Heading} key=${column.name} column=${column} order=${order} sort=${sort} />`;
  const line = (row, place) => html`
    <${Row} key=${row.id ?? place} columns=${shown} row=${row} look=${lookOf?.(row)} isTabStop=${row === tabStop} />`;
  return html`
    <div class="scroller" role="group" aria-label=${label} tabindex="0" onKeyDown=${moveByKey}>
      <table>
        <thead><tr>${shown.map(heading)}</tr></thead>
        <tbody>${inOrder.map(line)}</tbody>
      </table>
    </div>`;
}
