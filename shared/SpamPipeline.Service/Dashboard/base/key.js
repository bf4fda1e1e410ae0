// The operator's key. It leaves the address at once, and is kept for this tab alone.
import { sharedValue } from './shared-value.js';

const storageItem = 'spam-key';

/** A browser can be set to refuse storage. The key then lasts until the page is closed. */
function withStorage(use) {
  try {
    return use(sessionStorage);
  } catch {
    return null;
  }
}

/** The `key`, and the status with which the service has `refused` it, if it has. */
export const access = sharedValue({ key: withStorage(storage => storage.getItem(storageItem)) });

export function setKey(key) {
  withStorage(storage => storage.setItem(storageItem, key));
  access.set({ key });
}

/** No key has a space, so a plus sign in the query is itself. */
export function takeKeyFromAddress() {
  const query = new URLSearchParams(location.search.replaceAll('+', '%2B'));
  if (!query.has('code')) return;
  setKey(query.get('code'));
  history.replaceState(null, '', location.pathname + location.hash);
}
