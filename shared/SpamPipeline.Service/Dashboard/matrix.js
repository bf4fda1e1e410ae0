// A square matrix as coloured cells, with its rows and columns labelled.
const matrixSizes = { labels: 36, gap: 1, leastCellForText: 34, lineHeight: 13 };

/** `cellAt(row, column)` gives a `colour`, whether it is `dark`, `lines` of text and a `tooltip`; or null. */
function matrixCells({ labels, size, cellAt }) {
  const { gap, leastCellForText, lineHeight } = matrixSizes;
  const indices = range(labels.length);

  function cell(row, column) {
    const box = { x: column * size, y: row * size, width: size - gap, height: size - gap };
    const entry = cellAt(row, column);
    if (!entry) return svg('rect', { class: 'blank', ...box });
    const lines = size >= leastCellForText ? entry.lines : [];
    const baseline = i => box.y + size / 2 + (i - (lines.length - 1) / 2) * lineHeight + labelOffsets.centring;
    const line = (text, i) => svg('text', { x: box.x + size / 2, y: baseline(i), 'text-anchor': 'middle' }, text);
    const shape = svg('rect', { ...box, fill: entry.colour });
    const look = entry.dark ? 'cell on-dark' : 'cell on-light';
    return svg('g', { class: look }, svg('title', {}, entry.tooltip), shape, lines.map(line));
  }

  const middleOf = i => (i + 0.5) * size;
  const columnLabel = (label, i) =>
    svg('text', { x: middleOf(i), y: -labelOffsets.beside, 'text-anchor': 'middle' }, label);
  return [
    labels.map((label, i) => sideLabel(0, middleOf(i), label)),
    size >= labels.at(-1).length * characterWidth && labels.map(columnLabel),
    indices.map(row => indices.map(column => cell(row, column))),
  ];
}

/** Matrices side by side, wrapped to the width. Each has a `caption` and its `cellAt`. */
function matrixChart({ width, description, labels, largestCell, matrices }) {
  const margin = matrixSizes.labels;
  const size = Math.min(largestCell, Math.floor((width - margin) / labels.length));
  const pitch = { x: margin + size * labels.length, y: margin + labelOffsets.below + size * labels.length };
  const perRow = clamp(Math.floor(width / pitch.x), 1, matrices.length);

  function placed({ caption, cellAt }, i) {
    const x = (i % perRow) * pitch.x + margin;
    const y = Math.floor(i / perRow) * pitch.y + margin + labelOffsets.beside;
    const heading = svg('text', { class: 'caption', y: labelOffsets.below - margin }, caption);
    return svg('g', { transform: `translate(${x} ${y})` }, heading, matrixCells({ labels, size, cellAt }));
  }

  return figure(width, Math.ceil(matrices.length / perRow) * pitch.y, description, matrices.map(placed));
}
