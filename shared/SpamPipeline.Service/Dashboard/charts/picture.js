// A chart as an SVG file that stands alone. It is drawn afresh, so no screen, theme or selection shows in it.
import { emptySvg, font, sizeOf, textWidth } from './plot.js';

const sizes = { content: 720, margin: 16, gap: 6, lineSpacing: 1.35 };
const colours = { paper: '#fff', ink: '#17202e' };
const titleFont = { size: 15, weight: 'bold' };

/** XML has no way to write these, and a device's name may hold them. */
const unwritable = /[^\P{Cc}\t\n\r]|[\uFFFE\uFFFF]|\p{Cs}/gu;

/** A word is broken only where it is longer than a line, as a wide outcome is. */
const pieces = /\S{1,64}\s*/gu;

function wrapped(text, style) {
  const lines = [''];
  for (const piece of text.match(pieces) ?? []) {
    if (lines.at(-1) && textWidth(lines.at(-1) + piece, style) > sizes.content) lines.push('');
    lines[lines.length - 1] += piece;
  }
  return lines;
}

function paragraph(text, style = { size: font.size, weight: 'normal' }) {
  const lines = wrapped(text, style);
  const pitch = Math.round(sizes.lineSpacing * style.size);
  const svg = emptySvg(sizes.content, pitch * lines.length);
  svg.attr('font-size', style.size).attr('font-weight', style.weight);
  svg
    .selectAll()
    .data(lines)
    .join('text')
    .attr('y', (_, line) => line * pitch + style.size)
    .text(String);
  return svg.node();
}

/** The `caption` stands under the title, and `footnotes` under the chart. */
export function pictureOf({ title, caption, chart, footnotes }) {
  const { content, margin, gap } = sizes;
  const below = footnotes.map(text => paragraph(text));
  const blocks = [paragraph(title, titleFont), paragraph(caption), chart({ width: content }), below];
  const width = content + 2 * margin;
  const picture = emptySvg(width, 0)
    .attr('font-family', font.family)
    .attr('color', colours.ink)
    .attr('fill', colours.ink);
  picture.append('title').text(title);
  const paper = picture.append('rect').attr('width', width).attr('fill', colours.paper);
  let top = margin;
  for (const block of blocks.flat(Infinity)) {
    picture
      .append(() => block)
      .attr('x', margin)
      .attr('y', top)
      .attr('overflow', 'visible');
    top += sizeOf(block).height + gap;
  }
  const height = Math.ceil(top - gap + margin);
  paper.attr('height', height);
  picture.attr('height', height).attr('viewBox', `0 0 ${width} ${height}`);
  return new XMLSerializer().serializeToString(picture.node()).replace(unwritable, '\uFFFD');
}
