// Plots with two linear axes, and charts with one labelled row for each thing.
const plotMargins = { left: 54, right: 16, top: 10, bottom: 38 };
const axisTitle = { inset: 11, aboveBottom: 4 };
const rowSizes = { pitch: 24, bar: 7, dotRadius: 3.5 };
const errorBarCap = 3;

const numberLabel = value => String(Number(value.toPrecision(4))).replace('-', '−');
const linear = (ticks, from, to) => value => from + ((to - from) * (value - ticks[0])) / (ticks.at(-1) - ticks[0]);

/** Each axis has `ticks`, a `title`, and optionally a function that gives a tick's `label`. */
function plotFrame(width, height, horizontal, vertical) {
  const { left, right, top, bottom } = plotMargins;
  const x = linear(horizontal.ticks, left, width - right);
  const y = linear(vertical.ticks, height - bottom, top);
  const level = tick => [
    svg('line', { class: tick === 0 ? 'zero' : 'grid', x1: left, x2: width - right, y1: y(tick), y2: y(tick) }),
    sideLabel(left, y(tick), (vertical.label ?? numberLabel)(tick)),
  ];
  const turned = `translate(${axisTitle.inset} ${(top + height - bottom) / 2}) rotate(-90)`;
  const axes = [
    horizontalAxis(horizontal, x, height),
    vertical.ticks.map(level),
    svg('text', { transform: turned, 'text-anchor': 'middle' }, vertical.title),
  ];
  return { x, y, axes };
}

function horizontalAxis({ ticks, title, label = numberLabel }, x, height) {
  const floor = height - plotMargins.bottom;
  const mark = tick => [
    svg('line', { class: tick === 0 ? 'zero' : 'grid', x1: x(tick), x2: x(tick), y1: plotMargins.top, y2: floor }),
    svg('text', { x: x(tick), y: floor + labelOffsets.below, 'text-anchor': 'middle' }, label(tick)),
  ];
  const middle = (x(ticks[0]) + x(ticks.at(-1))) / 2;
  const caption = svg('text', { x: middle, y: height - axisTitle.aboveBottom, 'text-anchor': 'middle' }, title);
  return [ticks.map(mark), caption];
}

function uprightErrorBar(x, from, to, cap = errorBarCap) {
  const capAt = y => `M${x - cap} ${y}h${2 * cap}`;
  return svg('path', { class: 'whisker', d: `M${x} ${from}V${to}${capAt(from)}${capAt(to)}` });
}

function levelErrorBar(y, from, to) {
  const capAt = x => `M${x} ${y - errorBarCap}v${2 * errorBarCap}`;
  return svg('path', { class: 'whisker', d: `M${from} ${y}H${to}${capAt(from)}${capAt(to)}` });
}

/** A long label keeps its two ends. */
function shortened(label) {
  const keptAtEachEnd = 7;
  if (label.length <= 2 * keptAtEachEnd + 1) return label;
  return `${label.slice(0, keptAtEachEnd)}…${label.slice(-keptAtEachEnd)}`;
}

/** A row has a `label`, and any of: `bars` from zero, each a `look` and a `value`; a `value`; its `interval`. */
function rowChart({ width, description, axis, rows }) {
  const { pitch } = rowSizes;
  const longestLabel = Math.max(...rows.map(row => shortened(row.label).length));
  const left = Math.max(plotMargins.left, longestLabel * characterWidth + labelOffsets.beside);
  const height = plotMargins.top + rows.length * pitch + plotMargins.bottom;
  const reached = rows.flatMap(row => [row.value, row.interval, row.bars?.map(bar => bar.value)]).flat();
  const ticks = ticksAround([0, ...reached.filter(Number.isFinite)], stepsAcross(width - left));
  const x = linear(ticks, left, width - plotMargins.right);
  const drawn = rows.map((row, i) => chartRow(row, x, left, plotMargins.top + (i + 0.5) * pitch));
  return figure(width, height, description, horizontalAxis({ ...axis, ticks }, x, height), drawn);
}

function chartRow({ label, bars = [], value, interval }, x, left, y) {
  const { bar: thickness, dotRadius } = rowSizes;
  const topOfBar = i => y + (i - bars.length / 2) * thickness;
  const bar = ({ look, value: end }, i) =>
    svg('rect', { class: `bar ${look}`, x: x(0), y: topOfBar(i), width: x(end) - x(0), height: thickness });
  return svg(
    'g',
    {},
    svg('title', {}, label),
    sideLabel(left, y, shortened(label)),
    bars.map(bar),
    interval && levelErrorBar(y, ...interval.map(x)),
    value !== undefined && svg('circle', { class: 'estimate', cx: x(value), cy: y, r: dotRadius }),
  );
}

const swatch = look => svg('rect', { class: `bar ${look}`, x: -5, y: -5, width: 10, height: 10 });
const errorBarItem = label => legendItem(label, uprightErrorBar(0, -6, 6));
const estimateItem = label =>
  legendItem(label, levelErrorBar(0, -7, 7), svg('circle', { class: 'estimate', r: rowSizes.dotRadius }));
