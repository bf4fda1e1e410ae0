// Each qubit's errors as bars with their intervals. A large device wraps into rows that share one scale.
function drawBars(view, select) {
  const count = view.device.qubitCount;
  const namesOf = qubit => isDead(view, qubit) ? [] : errorsOf(view.qubits.get(qubit));
  const all = Array.from({ length: count }, (_, qubit) => qubit);
  const tops = all.flatMap(qubit => namesOf(qubit).map(name => view.qubits.get(qubit)[name])).map(estimate => intervalOf(estimate)?.[1] ?? estimate.value);
  if (tops.length === 0) {
    show('bars-legend');
    show('bars', note('No errors are measured yet. Run a sweep or import a calibration.'));
    return;
  }

  const [width, left] = [byId('bars').clientWidth, 44];
  const rows = Math.ceil(count / Math.max(1, Math.floor((width - left) / 28)));
  const perRow = Math.ceil(count / rows);
  const slot = (width - left) / perRow;
  const barWidth = Math.min(30, slot / 4);
  const height = rows === 1 ? 140 : 84;
  const ticks = ticksTo(usefulMaximum(tops), rows === 1 ? 5 : 3);
  const ceiling = ticks.at(-1);
  const y = value => 12 + height * (1 - Math.max(0, Math.min(1, value / ceiling)));

  function bar(name, estimate, x) {
    const interval = intervalOf(estimate);
    const [middle, cap] = [x + barWidth / 2, Math.min(4, barWidth / 4)];
    return [
      svg('rect', { class: `bar ${name}`, x: x + barWidth * 0.08, width: barWidth * 0.84, y: y(estimate.value), height: y(0) - y(estimate.value) }),
      interval && svg('path', { class: 'whisker', d: `M${middle} ${y(interval[0])}V${y(interval[1])}${interval.map(end => `M${middle - cap} ${y(end)}h${2 * cap}`).join('')}` }),
      (interval?.[1] ?? estimate.value) > ceiling && arrow(middle, 3),
    ];
  }

  function column(qubit, place) {
    const [names, measured, middle] = [namesOf(qubit), view.qubits.get(qubit), left + (place + 0.5) * slot];
    return svg('g', { class: 'column', 'data-qubit': qubit, click: () => select(qubit) },
      svg('title', {}, [`Qubit ${qubit}`, ...names.map(name => describe(name, measured[name]))].join('\n')),
      svg('rect', { class: 'back', x: middle - Math.min(slot / 2, 64), width: Math.min(slot, 128), height: height + 32, rx: 4 }),
      names.map((name, i) => bar(name, measured[name], middle + (i - names.length / 2) * barWidth)),
      isDead(view, qubit) && cross(middle, y(0) - 9, 5),
      svg('text', { x: middle, y: height + 27, 'text-anchor': 'middle' }, qubit));
  }

  const arrow = (x, top) => svg('path', { class: 'clipped', d: `M${x} ${top}l4 7h-8z` });
  show('bars', Array.from({ length: rows }, (_, row) => {
    const qubits = all.slice(row * perRow, (row + 1) * perRow);
    return svg('svg', { width, height: height + 36, role: 'img', 'aria-label': `Errors of qubits ${qubits[0]} to ${qubits.at(-1)}. Select a qubit in the graph for its numbers.` },
      gridLines(ticks, y, left, width), qubits.map(column));
  }));
  const used = new Set(all.flatMap(namesOf));
  show('bars-legend',
    Object.keys(parameters).filter(name => used.has(name)).map(name => legendItem(parameters[name], svg('rect', { class: `bar ${name}`, x: -5, y: -5, width: 10, height: 10 }))),
    byId('bars').querySelector('.whisker') && legendItem('95% interval', svg('path', { class: 'whisker', d: 'M0 -6v12m-3 0h6m0 -12h-6' })),
    tops.some(top => top > ceiling) && legendItem('Off the scale', arrow(0, -4)));
}

function markColumn(selected) {
  for (const column of byId('bars').querySelectorAll('.column')) column.classList.toggle('selected', Number(column.dataset.qubit) === selected);
}
