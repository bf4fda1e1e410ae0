// A card of numbers. It says whose they are and where they came from, and saves them as they are shown.
import { textColumn } from '../base/columns.js';
import { csvOf } from '../base/csv.js';
import { joined, quoted } from '../base/format.js';
import { html } from '../base/libraries.js';
import { Card, note, warning } from '../base/parts.js';
import { save } from '../base/save.js';
import { Chart } from './chart.js';
import { pictureOf } from './picture.js';

const present = texts => texts.filter(Boolean);

function Downloads({ id, title, device, caption, chart, table, warnings, notes, footnotes }) {
  const name = `${device.name}-${id}`;
  const button = (format, click) => html`
    <button type="button" class="small" aria-label=${`Download ${title} as ${format}`} onClick=${click}>
      ${format}
    </button>`;

  function saveTable() {
    const columns = [...table.columns, textColumn('device', 'Device', () => device.name)];
    save(`${name}.csv`, 'text/csv', csvOf({ columns, rows: table.rows }));
  }

  function savePicture() {
    const below = [...warnings.map(text => `Warning: ${text}`), ...notes, ...footnotes];
    const picture = { title: `${title}, device ${quoted(device.name)}`, caption, chart, footnotes: below };
    save(`${name}.svg`, 'image/svg+xml', pictureOf(picture));
  }

  return html`<div class="downloads">${table && button('CSV', saveTable)}${chart && button('SVG', savePicture)}</div>`;
}

/**
 * `caption` lists its qubits, time and source, and `table` is what its CSV holds.
 * `warnings` and `notes` are on the page and in the picture, and `footnotes` only in the picture.
 * `above` comes before the chart, `figure` stands in for it on the page, and the children follow it.
 */
export function Panel({ isWide, controls, above, figure, children, ...given }) {
  const { id, title, chart, warnings = [], notes = [], footnotes = [] } = given;
  const caption = joined(given.caption);
  const content = { ...given, caption, warnings: present(warnings), notes: present(notes), footnotes };
  const head = html`${controls}<${Downloads} ...${content} />`;
  return html`
    <${Card} id=${id} title=${title} isWide=${isWide} controls=${head}>
      ${content.warnings.map(warning)}
      ${above}
      ${caption && html`<p class="note caption">${caption}</p>`}
      ${figure ?? (chart && html`<${Chart} chart=${chart} label=${`${title}. ${caption}`} />`)}
      ${children}
      ${content.notes.map(note)}
    <//>`;
}
