// Calls the API with the key that opened the page.
const apiKey = new URLSearchParams(location.search).get('code');

async function api(path, { method = 'GET', body, optional = false } = {}) {
  const headers = { ...(apiKey && { 'x-functions-key': apiKey }), ...(body && { 'content-type': 'application/json' }) };
  const response = await fetch(`/api/v1/${path}`, { method, headers, body: body && JSON.stringify(body), cache: 'no-store' })
    .catch(() => { throw new Error('The service did not answer. Check that it is running, then refresh.'); });
  if (response.ok) return response.json();
  if (optional && response.status === 404) return null;
  const problem = await response.json().catch(() => null);
  throw new Error(problem?.detail ?? (response.status === 401
    ? 'The key was refused. Open this page with ?code= and an operator’s key.'
    : `The service answered ${response.status}. Try again.`));
}

const devicePath = name => `devices/${encodeURIComponent(name)}`;

async function allDevices() {
  const devices = [];
  for (let cursor = ''; ;) {
    const page = await api(`devices${cursor}`);
    devices.push(...page.devices);
    if (!page.next) return devices.sort((a, b) => a.name.localeCompare(b.name));
    cursor = `?cursor=${encodeURIComponent(page.next)}`;
  }
}
