// Loads a device, keeps the selection, and follows unfinished sweeps. A reply that has been overtaken is dropped.
const state = { view: null, qubit: 0, chosen: undefined, readings: null, turn: 0 };
const chosenParameter = () => byId('parameter').value;
const pause = milliseconds => new Promise(resolve => setTimeout(resolve, milliseconds));

function report(error) {
  show('problem', error?.message);
  byId('problem').hidden = !error;
}

async function start() {
  report(null);
  const devices = await allDevices();
  byId('empty').hidden = devices.length > 0;
  byId('chooser').hidden = devices.length === 0;
  if (devices.length === 0) {
    byId('board').hidden = true;
    return;
  }
  const wanted = new URLSearchParams(location.hash.slice(1)).get('device');
  const device = devices.find(({ name }) => name === wanted) ?? devices[0];
  show('device', devices.map(({ name }) => html('option', { value: name }, name)));
  byId('device').value = device.name;
  await follow(device);
}

/** The newest sweeps. The first, and any that are unfinished, come with their progress. */
async function recentSweeps(device) {
  const { sweeps } = await api(`${devicePath(device.name)}/sweeps?limit=5`);
  return Promise.all(sweeps.map((sweep, i) => i === 0 || isUnfinished(sweep) ? api(`sweeps/${encodeURIComponent(sweep.id)}`) : sweep));
}

async function follow(device) {
  const turn = ++state.turn;
  let shown = null;
  for (let delay = 500; ; delay = Math.min(1.3 * delay, 15000)) {
    try {
      // Sweeps are read first, so that the calibration is at least as new as they are.
      const sweeps = await recentSweeps(device);
      const finished = sweeps.filter(sweep => !isUnfinished(sweep)).map(sweep => sweep.id).join();
      const view = finished === shown ? null : await loadView(device);
      if (turn !== state.turn) return;
      report(null);
      if (view) showView(view);
      shown = finished;
      drawSweeps(sweeps);
      if (!sweeps.some(isUnfinished)) return;
    } catch (error) {
      if (turn !== state.turn) return;
      report(error);
      if (shown === null) return;
    }
    await pause(delay);
    if (turn !== state.turn) return;
  }
}

/** The newest page, and any open alert that is older. */
async function loadAlerts(path) {
  const page = await api(`${path}/alerts`, { optional: true });
  if (!page?.next) return page?.alerts ?? [];
  const { alerts: stillOpen } = await api(`${path}/alerts?status=open`);
  return [...page.alerts, ...stillOpen.filter(alert => !page.alerts.some(({ id }) => id === alert.id))];
}

async function loadView(device) {
  const path = devicePath(device.name);
  const [listed, alerts] = await Promise.all([api(`${path}/calibrations?limit=1`), loadAlerts(path)]);
  const calibration = listed.calibrations.length > 0 ? await api(`${path}/calibrations/${encodeURIComponent(listed.calibrations[0].id)}`) : null;
  const edges = edgesOf(device);
  const qubits = new Map((calibration?.qubits ?? []).map(qubit => [qubit.qubit, qubit]));
  return { device, calibration, qubits, edges, points: layOut(device.qubitCount, edges), alerts };
}

function showView(view) {
  if (state.view?.device.name !== view.device.name) {
    state.chosen = undefined;
    clearMitigated();
  }
  const alerted = view.alerts.find(alert => alert.status === 'open' && alert.qubits?.length)?.qubits[0];
  state.view = view;
  byId('board').hidden = false;
  drawSummary(view);
  drawAlerts(view, choose);
  select(Math.min(state.chosen ?? alerted ?? 0, view.device.qubitCount - 1));
  drawCharts();
}

function drawCharts() {
  const { view, qubit, readings } = state;
  if (!view) return;
  const hadFocus = byId('graph').contains(document.activeElement);
  drawGraph(view, chosenParameter(), choose);
  drawBars(view, choose);
  markNode(qubit);
  markColumn(qubit);
  if (readings) drawHistory(view, qubit, readings, chosenParameter());
  if (hadFocus) nodeOf(qubit).focus({ preventScroll: true });
}

/** Until the user chooses a qubit, the selection goes to the newest open alert. */
function choose(qubit) {
  state.chosen = qubit;
  select(qubit);
}

async function select(qubit) {
  const { view } = state;
  const isCurrent = () => state.view === view && state.qubit === qubit;
  Object.assign(state, { qubit, readings: null });
  markNode(qubit);
  markColumn(qubit);
  drawQubit(view, qubit);
  try {
    const { history: readings } = await api(`${devicePath(view.device.name)}/qubits/${qubit}/history`);
    if (!isCurrent()) return;
    state.readings = readings;
    drawHistory(view, qubit, readings, chosenParameter());
  } catch (error) {
    if (isCurrent()) show('history', html('p', { class: 'problem' }, error.message));
  }
}

async function loadDemo() {
  byId('load-demo').disabled = true;
  await api('devices/demo/demo', { method: 'POST' }).then(start).catch(report);
  byId('load-demo').disabled = false;
}

const restart = () => start().catch(report);
show('parameter', Object.entries(parameters).map(([value, label]) => html('option', { value }, label)));
byId('parameter').addEventListener('change', drawCharts);
byId('device').addEventListener('change', event => { location.hash = new URLSearchParams({ device: event.target.value }); });
byId('refresh').addEventListener('click', restart);
byId('load-demo').addEventListener('click', loadDemo);
byId('paste').addEventListener('submit', event => {
  event.preventDefault();
  mitigatePasted(state.view.device);
});
addEventListener('hashchange', restart);
let drawnWidth = 0;
new ResizeObserver(([{ contentRect }]) => {
  if (contentRect.width !== drawnWidth) requestAnimationFrame(drawCharts);
  drawnWidth = contentRect.width;
}).observe(document.body);
restart();
