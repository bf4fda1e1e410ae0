// Calls the API with the operator's key.
import { access } from './key.js';

const busy = { status: 429, mostTries: 3, longestWaitInSeconds: 10 };
const statuses = { unauthorized: 401, forbidden: 403, notFound: 404 };
const longestReadInMilliseconds = 60_000;

/** A header can carry nothing else, and no key holds anything else. */
const visibleAscii = /^[!-~]+$/;

const pause = milliseconds => new Promise(resolve => setTimeout(resolve, milliseconds));

/** A key that may not operate fails at its first read. A change can be forbidden for other reasons. */
const refusesKey = (status, method) =>
  status === statuses.unauthorized || (status === statuses.forbidden && method === 'GET');

export const devicePath = name => `devices/${encodeURIComponent(name)}`;
export const sweepPath = id => `sweeps/${encodeURIComponent(id)}`;
export const calibrationPath = (name, id) => `${devicePath(name)}/calibrations/${encodeURIComponent(id)}`;

/** A body that is a Blob, as a file is, goes as its bytes. With `optional`, what is not found is null. */
export async function api(path, { method = 'GET', query = {}, body, optional = false } = {}) {
  const { key } = access.get();
  const parameters = new URLSearchParams(query).toString();
  const response = await sendPatiently(`/api/v1/${path}${parameters && '?'}${parameters}`, method, body, key);
  if (response.ok) return response.json();
  if (optional && response.status === statuses.notFound) return null;
  if (refusesKey(response.status, method) && key === access.get().key) access.set({ key, refused: response.status });
  const problem = await response.json().catch(() => null);
  throw new Error(problem?.detail ?? `The service answered ${response.status}.`);
}

export const post = (path, body, query) => api(path, { method: 'POST', body, query });

/** Every item of a paged list. */
export async function allPages(path, name, query = {}) {
  const items = [];
  let cursor = null;
  do {
    const page = await api(path, { query: cursor ? { ...query, cursor } : query });
    items.push(...page[name]);
    cursor = page.next;
  } while (cursor);
  return items;
}

/** A busy service has done nothing, so the request is sent again if the wait that it names is short. */
async function sendPatiently(address, method, body, key) {
  for (let tries = 1; ; tries++) {
    const response = await send(address, method, body, key);
    const seconds = Number(response.headers.get('retry-after') ?? 1);
    const isWorthWaiting = seconds <= busy.longestWaitInSeconds && tries < busy.mostTries;
    if (response.status !== busy.status || !isWorthWaiting) return response;
    await pause(1000 * seconds);
  }
}

function send(address, method, body, key) {
  const request = {
    method,
    headers: visibleAscii.test(key ?? '') ? { 'x-functions-key': key } : {},
    body: body instanceof Blob ? body : JSON.stringify(body),
    cache: 'no-store',
    signal: method === 'GET' ? AbortSignal.timeout(longestReadInMilliseconds) : null,
  };
  return fetch(address, request).catch(() => {
    throw new Error('The service did not answer. Check that it is running.');
  });
}
