// The address says what is shown: `#device=NAME`, or the form for a definition, `#add` or `#add=NAME` to edit one.
import { sharedValue } from '../base/shared-value.js';

function read() {
  const parts = new URLSearchParams(location.hash.slice(1));
  return { device: parts.get('device'), adding: parts.get('add') };
}

export const route = sharedValue(read());

addEventListener('hashchange', () => route.set(read()));

export function showDevice(device) {
  location.hash = new URLSearchParams({ device });
}

/** Changes the address without a step in the browser's history. */
export function redirect(device) {
  history.replaceState(null, '', device === null ? location.pathname : `#${new URLSearchParams({ device })}`);
  route.set(read());
}
