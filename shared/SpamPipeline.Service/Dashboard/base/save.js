// Hands a file to the browser's downloads.
const addressLifetime = 60_000;

export function save(name, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  const download = name.replace(/[^\p{L}\p{N}._-]+/gu, '_');
  Object.assign(document.createElement('a'), { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), addressLifetime);
}
