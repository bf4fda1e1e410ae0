// A view is all that is shown of one device: its calibration, its alerts and its layout.
const isOpen = alert => alert.status === 'open';
const edgeKey = ([a, b]) => `${Math.min(a, b)},${Math.max(a, b)}`;

/** Each coupler once, with its lower qubit first. */
function edgesOf(device) {
  const keys = new Set((device.couplings ?? []).map(edgeKey));
  return [...keys].map(key => key.split(',').map(Number));
}

function isDead(view, qubit) {
  const declaredBroken = view.device.brokenQubits ?? [];
  return view.qubits.get(qubit)?.status === 'dead' || declaredBroken.includes(qubit);
}

function brokenEdgeKeys({ device, calibration }) {
  const declared = device.brokenCouplings ?? [];
  const found = (calibration?.couplers ?? []).filter(coupler => coupler.status === 'broken');
  return new Set([...declared, ...found.map(coupler => coupler.qubits)].map(edgeKey));
}

function calibrationPage(device, cursor) {
  const limit = 20;
  const query = new URLSearchParams(cursor ? { limit, cursor } : { limit });
  return api(`${devicePath(device.name)}/calibrations?${query}`);
}

async function loadView(device) {
  const path = devicePath(device.name);
  const [listed, alerts] = await Promise.all([calibrationPage(device), loadAlerts(path)]);
  const mayHaveLatest = listed.next || listed.calibrations.some(entry => !entry.withdrawnAt);
  const calibration = mayHaveLatest ? await api(`${path}/calibrations/latest`, { optional: true }) : null;
  const edges = edgesOf(device);
  const qubits = new Map((calibration?.qubits ?? []).map(qubit => [qubit.qubit, qubit]));
  return { device, calibration, listed, qubits, edges, points: layOut(device.qubitCount, edges), alerts };
}

/** The newest page, and any open alert that is older. */
async function loadAlerts(path) {
  const page = await api(`${path}/alerts`, { optional: true });
  if (!page?.next) return page?.alerts ?? [];
  const stillOpen = await allPages(`${path}/alerts`, 'alerts', { status: 'open' });
  const listed = new Set(page.alerts.map(alert => alert.id));
  return [...page.alerts, ...stillOpen.filter(alert => !listed.has(alert.id))];
}
