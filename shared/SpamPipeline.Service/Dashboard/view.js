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

async function loadView(device) {
  const path = devicePath(device.name);
  const [listed, alerts] = await Promise.all([api(`${path}/calibrations?limit=1`), loadAlerts(path)]);
  const [newest] = listed.calibrations;
  const latestId = newest?.revisedAs ?? newest?.id;
  const calibration = latestId ? await api(`${path}/calibrations/${encodeURIComponent(latestId)}`) : null;
  const edges = edgesOf(device);
  const qubits = new Map((calibration?.qubits ?? []).map(qubit => [qubit.qubit, qubit]));
  return { device, calibration, qubits, edges, points: layOut(device.qubitCount, edges), alerts };
}

/** The newest page, and any open alert that is older. */
async function loadAlerts(path) {
  const page = await api(`${path}/alerts`, { optional: true });
  if (!page?.next) return page?.alerts ?? [];
  const { alerts: stillOpen } = await api(`${path}/alerts?status=open`);
  const listed = new Set(page.alerts.map(alert => alert.id));
  return [...page.alerts, ...stillOpen.filter(alert => !listed.has(alert.id))];
}
