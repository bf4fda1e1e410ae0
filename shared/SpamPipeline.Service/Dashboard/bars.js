// Each qubit's errors as bars with their intervals. A large device wraps into rows that share one scale.
const narrowestColumn = 28;
const widestColumn = 128;
const widestBar = 30;

const barNamesOf = (view, qubit) => (isDead(view, qubit) ? [] : errorsOf(view.qubits.get(qubit)));
const clippedArrow = (x, top) => svg('path', { class: 'clipped', d: `M${x} ${top}l4 7h-8z` });

function drawBars(view, select) {
  const qubits = range(view.device.qubitCount);
  const estimatesOf = qubit => barNamesOf(view, qubit).map(name => view.qubits.get(qubit)[name]);
  const tops = qubits.flatMap(estimatesOf).map(topOf);
  if (tops.length === 0) {
    show('bars-legend');
    show('bars', note('No errors are measured yet. Run a sweep or import a calibration.'));
    return;
  }

  const chart = barChart(qubits.length, tops);
  const rowQubits = row => qubits.slice(row * chart.perRow, (row + 1) * chart.perRow);
  const rows = range(chart.rowCount).map(row => barRow(chart, view, rowQubits(row), select));
  show('bars', rows);
  const usedNames = new Set(qubits.flatMap(qubit => barNamesOf(view, qubit)));
  const anyClipped = tops.some(top => top > chart.ceiling);
  drawBarsLegend(usedNames, anyClipped);
}

/** The sizes and the scale that every row shares. */
function barChart(qubitCount, tops) {
  const width = byId('bars').clientWidth;
  const mostPerRow = Math.max(1, Math.floor((width - axisWidth) / narrowestColumn));
  const rowCount = Math.ceil(qubitCount / mostPerRow);
  const perRow = Math.ceil(qubitCount / rowCount);
  const slot = (width - axisWidth) / perRow;
  const barWidth = Math.min(widestBar, slot / 4);
  const height = rowCount === 1 ? 140 : 84;
  const tickSteps = rowCount === 1 ? 5 : 3;
  const ticks = ticksTo(usefulMaximum(tops), tickSteps);
  const ceiling = ticks.at(-1);
  const topMargin = 12;
  const y = value => topMargin + height * (1 - clamp(value / ceiling, 0, 1));
  return { width, height, rowCount, perRow, slot, barWidth, ticks, ceiling, y };
}

function barRow(chart, view, qubits, select) {
  const { width, height, ticks, y } = chart;
  const label = `Errors of qubits ${qubits[0]} to ${qubits.at(-1)}. Select a qubit in the graph for its numbers.`;
  const columns = qubits.map((qubit, place) => barColumn(chart, view, qubit, place, select));
  const attributes = { width, height: height + 36, role: 'img', 'aria-label': label };
  return svg('svg', attributes, gridLines(ticks, y, width), columns);
}

function barColumn(chart, view, qubit, place, select) {
  const { slot, barWidth, height, y } = chart;
  const names = barNamesOf(view, qubit);
  const measured = view.qubits.get(qubit);
  const middle = axisWidth + (place + 0.5) * slot;
  const backWidth = Math.min(slot, widestColumn);
  const tooltip = [`Qubit ${qubit}`, ...names.map(name => describe(name, measured[name]))].join('\n');
  const leftOf = i => middle + (i - names.length / 2) * barWidth;
  return svg(
    'g',
    { class: 'column', 'data-qubit': qubit, click: () => select(qubit) },
    svg('title', {}, tooltip),
    svg('rect', { class: 'back', x: middle - backWidth / 2, width: backWidth, height: height + 32, rx: 4 }),
    names.map((name, i) => errorBar(chart, name, measured[name], leftOf(i))),
    isDead(view, qubit) && cross(middle, y(0) - 9, 5),
    svg('text', { x: middle, y: height + 27, 'text-anchor': 'middle' }, qubit),
  );
}

function errorBar(chart, name, estimate, left) {
  const { barWidth, ceiling, y } = chart;
  const gapShare = 0.08;
  const filledShare = 0.84;
  const interval = intervalOf(estimate);
  const middle = left + barWidth / 2;
  const top = y(estimate.value);
  return [
    svg('rect', {
      class: `bar ${name}`,
      x: left + barWidth * gapShare,
      width: barWidth * filledShare,
      y: top,
      height: y(0) - top,
    }),
    interval && whisker(chart, interval, middle),
    topOf(estimate) > ceiling && clippedArrow(middle, 3),
  ];
}

function whisker({ barWidth, y }, [lower, upper], x) {
  const halfCap = Math.min(4, barWidth / 4);
  const capAt = end => `M${x - halfCap} ${y(end)}h${2 * halfCap}`;
  return svg('path', { class: 'whisker', d: `M${x} ${y(lower)}V${y(upper)}${capAt(lower)}${capAt(upper)}` });
}

function drawBarsLegend(usedNames, anyClipped) {
  const swatch = name => svg('rect', { class: `bar ${name}`, x: -5, y: -5, width: 10, height: 10 });
  const names = Object.keys(parameters).filter(name => usedNames.has(name));
  const anyWhisker = byId('bars').querySelector('.whisker');
  show(
    'bars-legend',
    names.map(name => legendItem(parameters[name], swatch(name))),
    anyWhisker && legendItem('95% interval', svg('path', { class: 'whisker', d: 'M0 -6v12m-3 0h6m0 -12h-6' })),
    anyClipped && legendItem('Off the scale', clippedArrow(0, -4)),
  );
}

function markColumn(selected) {
  for (const column of byId('bars').querySelectorAll('.column')) {
    column.classList.toggle('selected', Number(column.dataset.qubit) === selected);
  }
}
