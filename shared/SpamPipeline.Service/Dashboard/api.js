// Calls the API with the key that opened the page.
const apiKey = new URLSearchParams(location.search).get('code');

async function api(path, { method = 'GET', body, optional = false } = {}) {
  const response = await send(path, method, body);
  if (response.ok) return response.json();
  if (optional && response.status === 404) return null;
  throw new Error(await explanationOf(response));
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

async function allDevices() {
  let page = await api('devices');
  const devices = [...page.devices];
  while (page.next) {
    page = await api(`devices?cursor=${encodeURIComponent(page.next)}`);
    devices.push(...page.devices);
  }
  return devices.sort((a, b) => a.name.localeCompare(b.name));
}
