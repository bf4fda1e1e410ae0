// A card's charts and legends as one SVG file that needs neither the page nor its style sheet.
const pictureSizes = { margin: 16, titleBaseline: 12, sourceBaseline: 28, headingHeight: 36, gap: 8 };
const paintProperties = [
  'fill',
  'fill-opacity',
  'stroke',
  'stroke-width',
  'stroke-opacity',
  'stroke-dasharray',
  'stroke-linejoin',
  'opacity',
];
const fontProperties = ['font-family', 'font-size', 'font-weight', 'text-anchor', 'dominant-baseline'];

function copyStyle(original, copy, properties) {
  const style = getComputedStyle(original);
  for (const name of properties) copy.setAttribute(name, style.getPropertyValue(name));
  return copy;
}

function styledCopy(chart) {
  const copy = chart.cloneNode(true);
  const copies = copy.querySelectorAll('*');
  chart.querySelectorAll('*').forEach((original, i) => {
    copyStyle(original, copies[i], paintProperties);
    if (original.tagName === 'text') copyStyle(original, copies[i], fontProperties);
  });
  return copy;
}

/** Text in the font and colour of an element of the page. */
function textLike(element, text, attributes) {
  const copy = copyStyle(element, svg('text', { fill: getComputedStyle(element).color }, text), fontProperties);
  return fill(copy, attributes, []);
}

/** A legend's icon or words, placed as on the page. */
function legendPart(node, origin) {
  const selection = document.createRange();
  selection.selectNode(node);
  const box = selection.getBoundingClientRect();
  const x = box.left - origin.left;
  const y = box.top - origin.top;
  if (node instanceof SVGElement) return fill(styledCopy(node), { x, y, overflow: 'visible' }, []);
  return textLike(node.parentElement, node.textContent, { x, y: y + box.height / 2, 'dominant-baseline': 'central' });
}

function blockOf(element) {
  const box = element.getBoundingClientRect();
  const legendParts = () => [...element.children].flatMap(item => [...item.childNodes]);
  const isChart = element instanceof SVGElement;
  const content = isChart ? styledCopy(element) : legendParts().map(node => legendPart(node, box));
  return { content, width: box.width, height: box.height };
}

function pictureOf(card, source) {
  const { margin, titleBaseline, sourceBaseline, headingHeight, gap } = pictureSizes;
  const charts = card.querySelectorAll('svg[role]');
  const blocks = [...charts, ...card.querySelectorAll('.legend')].map(blockOf);
  const heading = card.querySelector('h3');
  const parts = [
    textLike(heading, heading.textContent, { y: titleBaseline }),
    textLike(byId('about'), source, { y: sourceBaseline }),
  ];
  let top = headingHeight;
  for (const block of blocks) {
    parts.push(svg('g', { transform: `translate(0 ${top})` }, block.content));
    top += block.height + gap;
  }
  const widest = Math.max(source.length * characterWidth, ...blocks.map(block => block.width));
  const width = Math.ceil(widest + 2 * margin);
  const height = Math.ceil(top + 2 * margin);
  const picture = svg(
    'svg',
    { width, height, viewBox: `0 0 ${width} ${height}` },
    svg('rect', { width, height, fill: getComputedStyle(card).backgroundColor }),
    svg('g', { transform: `translate(${margin} ${margin})` }, parts),
  );
  return new XMLSerializer().serializeToString(picture);
}
