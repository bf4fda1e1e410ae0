// The key that opened the page. It leaves the address at once, and is kept for this tab alone.
const keyItem = 'spam-key';

/** A browser can be set to refuse storage. The key then lasts until the page is closed. */
function withStorage(use) {
  try {
    return use(sessionStorage);
  } catch {
    return null;
  }
}

function takeKey() {
  const address = new URL(location.href);
  const given = address.searchParams.get('code');
  if (given === null) return withStorage(storage => storage.getItem(keyItem));
  withStorage(storage => storage.setItem(keyItem, given));
  address.searchParams.delete('code');
  history.replaceState(null, '', address);
  return given;
}

const apiKey = takeKey();

/** Azure gives the page only to an address with a key, so the keys that would reload it refresh it in place. */
function refreshInPlace(refresh) {
  if (!apiKey) return;
  addEventListener('keydown', event => {
    const isReload = event.key === 'F5' || (event.key === 'r' && (event.ctrlKey || event.metaKey));
    if (!isReload) return;
    event.preventDefault();
    refresh();
  });
}
