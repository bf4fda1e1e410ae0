// The buttons that save a card's table as CSV and its charts as SVG.
const downloadLifetime = 60_000;

function save(name, type, text) {
  const address = URL.createObjectURL(new Blob([text], { type }));
  html('a', { href: address, download: name.replace(/[^\p{L}\p{N}._-]+/gu, '_') }).click();
  setTimeout(() => URL.revokeObjectURL(address), downloadLifetime);
}

/**
 * Gives the card around an element its buttons, in place of any that it had.
 * `records` gives the table's rows, and is left out if there is no table.
 */
function offerDownloads(view, id, records) {
  const card = byId(id).closest('.card');
  const title = card.querySelector('h3').textContent;
  const name = `${view.device.name}-${id}`;
  const source = `${view.device.name} · ${calibrationText(view)}`;
  const saveTable = () => save(`${name}.csv`, 'text/csv', csvOf(records()));
  const savePicture = () => save(`${name}.svg`, 'image/svg+xml', pictureOf(card, source));
  const button = (format, click) => smallButton(format, click, `Download ${title} as ${format}`);
  const buttons = [records && button('CSV', saveTable), card.querySelector('svg[role]') && button('SVG', savePicture)];
  card.querySelector('.downloads')?.remove();
  card.querySelector('.head').append(html('div', { class: 'downloads' }, buttons));
}
