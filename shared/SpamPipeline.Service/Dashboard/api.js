// Calls the API with the key that opened the page.
const busy = { status: 429, mostTries: 3, longestWaitInSeconds: 10 };
const pause = milliseconds => new Promise(resolve => setTimeout(resolve, milliseconds));

async function api(path, { method = 'GET', body, optional = false } = {}) {
  const response = await sendPatiently(path, method, body);
  if (response.status === 204) return null;
  if (response.ok) return response.json();
  if (optional && response.status === 404) return null;
  throw new Error(await explanationOf(response));
}

/** A busy service has done nothing, so the request is sent again if the wait that it names is short. */
async function sendPatiently(path, method, body) {
  for (let tries = 1; ; tries++) {
    const response = await send(path, method, body);
    const seconds = Number(response.headers.get('retry-after') ?? 1);
    const isWorthWaiting = seconds <= busy.longestWaitInSeconds && tries < busy.mostTries;
    if (response.status !== busy.status || !isWorthWaiting) return response;
    await pause(1000 * seconds);
  }
}

async function send(path, method, body) {
  const headers = {};
  if (apiKey) headers['x-functions-key'] = apiKey;
  if (body) headers['content-type'] = 'application/json';
  const request = { method, headers, body: body && JSON.stringify(body), cache: 'no-store' };
  return fetch(`/api/v1/${path}`, request).catch(() => {
    throw new Error('The service did not answer. Check that it is running, then refresh.');
  });
}

async function explanationOf(response) {
  const problem = await response.json().catch(() => null);
  if (problem?.detail != null) return problem.detail;
  if (response.status === 401) return 'The key was refused. Open this page with ?code= and an operator’s key.';
  return `The service answered ${response.status}. Try again.`;
}

const devicePath = name => `devices/${encodeURIComponent(name)}`;

/** Every item of a paged list. */
async function allPages(path, name, query = {}) {
  const items = [];
  let cursor = null;
  do {
    const page = await api(`${path}?${new URLSearchParams(cursor ? { ...query, cursor } : query)}`);
    items.push(...page[name]);
    cursor = page.next;
  } while (cursor);
  return items;
}

async function allDevices() {
  const devices = await allPages('devices', 'devices');
  return devices.sort((a, b) => a.name.localeCompare(b.name));
}
