// A column of bars for each qubit. A large device wraps into rows that share one scale.
const columnSizes = { narrowest: 26, widest: 128, widestBar: 30, barsToSlot: 4, crossRadius: 5, crossLift: 9 };
const columnMargins = { top: 12, bottom: 24, arrowTop: 3, underHighlight: 4 };
const oneRow = { height: 140, tickSteps: 5 };
const manyRows = { height: 84, tickSteps: 3 };

const clippedArrow = (x, top) => svg('path', { class: 'clipped', d: `M${x} ${top}l4 7h-8z` });
const reachOf = bar => bar.interval?.[1] ?? bar.to;

/**
 * A column has its `qubit`, whether that is `dead`, and `bars`. A bar has a `look`, the rates that it runs `from` and
 * `to`, any `interval`, and its `words`. Gives the rows, and the legend's item for bars that leave the scale.
 */
function columnChart({ width, subject, columns, select }) {
  const tops = columns.flatMap(column => column.bars.map(reachOf));
  const chart = columnLayout(width, columns.length, tops);
  const inRow = row => columns.slice(row * chart.perRow, (row + 1) * chart.perRow);
  const rows = range(chart.rowCount).map(row => columnRow(chart, subject, inRow(row), select));
  const anyClipped = tops.some(top => top > chart.ceiling);
  return { rows, clippedItem: anyClipped && legendItem('Off the scale', clippedArrow(0, -4)) };
}

/** The sizes and the scale that every row shares. */
function columnLayout(width, count, tops) {
  const mostPerRow = Math.max(1, Math.floor((width - axisWidth) / columnSizes.narrowest));
  const rowCount = Math.ceil(count / mostPerRow);
  const perRow = Math.ceil(count / rowCount);
  const slot = (width - axisWidth) / perRow;
  const barWidth = Math.min(columnSizes.widestBar, slot / columnSizes.barsToSlot);
  const { height: plotHeight, tickSteps } = rowCount === 1 ? oneRow : manyRows;
  const ticks = ticksTo(usefulMaximum(tops), tickSteps);
  const ceiling = ticks.at(-1);
  const y = value => columnMargins.top + plotHeight * (1 - clamp(value / ceiling, 0, 1));
  return { width, height: y(0) + columnMargins.bottom, rowCount, perRow, slot, barWidth, ticks, ceiling, y };
}

function columnRow(chart, subject, columns, select) {
  const { width, height, ticks, y } = chart;
  const description = `${subject} of qubits ${columns[0].qubit} to ${columns.at(-1).qubit}`;
  const drawn = columns.map((column, place) => qubitColumn(chart, column, place, select));
  return figure(width, height, description, gridLines(ticks, y, width), drawn);
}

function qubitColumn(chart, { qubit, dead, bars }, place, select) {
  const { slot, barWidth, height, y } = chart;
  const middle = axisWidth + (place + 0.5) * slot;
  const back = { width: Math.min(slot, columnSizes.widest), height: height - columnMargins.underHighlight, rx: 4 };
  const middleOf = i => middle + (i + 0.5 - bars.length / 2) * barWidth;
  return svg(
    'g',
    { class: 'column', 'data-qubit': qubit, click: () => select(qubit) },
    svg('title', {}, [`Qubit ${qubit}`, ...bars.map(bar => bar.words)].join('\n')),
    svg('rect', { class: 'back', x: middle - back.width / 2, ...back }),
    bars.map((bar, i) => columnBar(chart, bar, middleOf(i))),
    dead && cross(middle, y(0) - columnSizes.crossLift, columnSizes.crossRadius),
    svg('text', { x: middle, y: y(0) + labelOffsets.below, 'text-anchor': 'middle' }, qubit),
  );
}

function columnBar({ barWidth, ceiling, y }, bar, middle) {
  const filledShare = 0.84;
  const width = barWidth * filledShare;
  const cap = Math.min(errorBarCap, barWidth / 4);
  const height = Math.max(0, y(bar.from) - y(bar.to));
  return [
    svg('rect', { class: `bar ${bar.look}`, x: middle - width / 2, width, y: y(bar.to), height }),
    bar.interval && uprightErrorBar(middle, ...bar.interval.map(y), cap),
    reachOf(bar) > ceiling && clippedArrow(middle, columnMargins.arrowTop),
  ];
}

function markColumns(selected) {
  for (const column of document.querySelectorAll('.column')) {
    column.classList.toggle('selected', Number(column.dataset.qubit) === selected);
  }
}
