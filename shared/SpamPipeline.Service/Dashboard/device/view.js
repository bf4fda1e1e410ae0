// A view is all that is known of one device: its definition, its calibrations and its alerts.
import { allPages, api, calibrationPath, devicePath } from '../base/api.js';
import { d3 } from '../base/libraries.js';

const watchedEntries = 20;
const mostEntries = 1000;

export const isOpen = alert => alert.status === 'open';
export const isCritical = alert => isOpen(alert) && alert.severity === 'critical';
export const edgeKey = ([a, b]) => `${Math.min(a, b)},${Math.max(a, b)}`;

/** The list of a device's calibrations, as far back as one reply goes. */
export const loadEntries = name => api(`${devicePath(name)}/calibrations`, { query: { limit: mostEntries } });

/** A poll reads only the newest entries, unless they have changed. */
export async function loadCalibrations(name, previous) {
  const path = `${devicePath(name)}/calibrations`;
  const newest = await api(path, { query: { limit: watchedEntries } });
  const version = JSON.stringify(newest.calibrations);
  if (version === previous?.version) return previous;

  const { calibrations: entries, next } = newest.next ? await loadEntries(name) : newest;
  const mayHaveLatest = next || entries.some(entry => !entry.withdrawnAt);
  const calibration = mayHaveLatest ? await api(`${path}/latest`, { optional: true }) : null;
  const rejected = calibration ? (await api(`${calibrationPath(name, calibration.id)}/rejected`)).fits : [];
  return { version, entries, hasOlder: Boolean(next), calibration, rejected };
}

/** The newest page, and any open alert that is older. */
export async function loadAlerts(name) {
  const path = `${devicePath(name)}/alerts`;
  const page = await api(path);
  if (!page.next) return page.alerts;
  const stillOpen = await allPages(path, 'alerts', { status: 'open' });
  const listed = new Set(page.alerts.map(alert => alert.id));
  return [...page.alerts, ...stillOpen.filter(alert => !listed.has(alert.id))];
}

/** Each coupler once, with its lower qubit first. */
export function edgesOf(device) {
  const byKey = new Map((device.couplings ?? []).map(pair => [edgeKey(pair), d3.sort(pair)]));
  return [...byKey.values()];
}

/** The calibration decides for each coupler that it knows, unless the owner has listed it as broken since. */
function brokenEdgeKeys(device, { calibration, entries }) {
  const broken = new Set((device.brokenCouplings ?? []).map(edgeKey));
  const reported = new Set((device.reportedFaults?.brokenCouplings ?? []).map(edgeKey));
  const publishedAt = entries.find(entry => !entry.withdrawnAt)?.publishedAt;
  const isDefinitionNewer = Date.parse(device.updatedAt) > Date.parse(publishedAt);
  for (const { qubits, status } of calibration?.couplers ?? []) {
    const key = edgeKey(qubits);
    if (status === 'broken') broken.add(key);
    else if (reported.has(key) || !isDefinitionNewer) broken.delete(key);
  }
  return broken;
}

export function viewOf(device, calibrations, alerts) {
  const { calibration } = calibrations;
  const measured = (calibration?.qubits ?? []).filter(({ qubit }) => qubit < device.qubitCount);
  const foundDead = measured.filter(({ status }) => status === 'dead').map(({ qubit }) => qubit);
  return {
    ...calibrations,
    device,
    alerts,
    qubits: new Map(measured.map(qubit => [qubit.qubit, qubit])),
    dead: new Set([...(device.brokenQubits ?? []), ...foundDead]),
    edges: edgesOf(device),
    brokenEdges: brokenEdgeKeys(device, calibrations),
  };
}

export const livingQubits = view => [...view.qubits.values()].filter(({ qubit }) => !view.dead.has(qubit));

export const hasUncalibratedGates = (view, qubit) =>
  view.qubits.get(qubit)?.uncalibratedGates === true || (view.device.uncalibratedQubits ?? []).includes(qubit);

export const isRejected = (view, protocol, qubits) =>
  view.rejected.some(fit => fit.protocol === protocol && fit.qubits.join() === qubits.join());

/** Whether the fit that split a qubit's errors into preparation and readout was rejected. */
export function isSplitRejected(view, { qubit, readout0, preparationSource: source }) {
  if (!readout0) return false;
  return source?.method === 'repeat' ? Boolean(source.poorFit) : isRejected(view, 'separate', [qubit]);
}

const severities = ['critical', 'warning', 'info'];

/** The open first, and of those the critical. Acknowledging one does not move it. */
export const byUrgency = alerts =>
  d3.sort(
    alerts,
    alert => !isOpen(alert),
    alert => (isOpen(alert) ? severities.indexOf(alert.severity) : 0),
  );

/** A qubit's open alerts, the most urgent first. */
export const openAlertsOn = (view, qubit) =>
  byUrgency(view.alerts.filter(alert => isOpen(alert) && alert.qubits?.includes(qubit)));
