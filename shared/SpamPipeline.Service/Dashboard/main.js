// Loads a device, keeps the selection, and follows unfinished sweeps. A reply that has been overtaken is dropped.
const state = { view: null, qubit: 0, chosen: undefined, readings: null, turn: 0 };
const polling = { firstDelay: 500, growth: 1.3, longestDelay: 15000 };
const chosenParameter = () => byId('parameter').value;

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
    state.turn++;
    state.view = null;
    return;
  }
  const wanted = new URLSearchParams(location.hash.slice(1)).get('device');
  const device = devices.find(({ name }) => name === wanted) ?? devices[0];
  const options = devices.map(({ name }) => html('option', { value: name }, name));
  show('device', options);
  byId('device').value = device.name;
  await follow(device);
}

/** The newest sweeps. The first, and any that are unfinished, come with their progress. */
async function recentSweeps(device) {
  const { sweeps } = await api(`${devicePath(device.name)}/sweeps?limit=5`);
  const withProgress = sweep => api(`sweeps/${encodeURIComponent(sweep.id)}`);
  return Promise.all(sweeps.map((sweep, i) => (i === 0 || isUnfinished(sweep) ? withProgress(sweep) : sweep)));
}

/** Changes when a sweep finishes, and so when there may be a new calibration. */
function finishedIds(sweeps) {
  const finished = sweeps.filter(sweep => !isUnfinished(sweep));
  return finished.map(sweep => sweep.id).join();
}

async function follow(device) {
  state.turn++;
  const { turn } = state;
  const isOvertaken = () => turn !== state.turn;
  let shown = null;
  let delay = polling.firstDelay;
  while (!isOvertaken()) {
    try {
      // Sweeps are read first, so that the calibration is at least as new as they are.
      const sweeps = await recentSweeps(device);
      const finished = finishedIds(sweeps);
      const view = finished === shown ? null : await loadView(device);
      if (isOvertaken()) return;
      report(null);
      if (view) showView(view);
      shown = finished;
      drawSweeps(sweeps);
      if (!sweeps.some(isUnfinished)) return;
    } catch (error) {
      if (isOvertaken()) return;
      report(error);
      if (shown === null) return;
    }
    await pause(delay);
    delay = Math.min(polling.growth * delay, polling.longestDelay);
  }
}

function showView(view) {
  const isSameDevice = state.view?.device.name === view.device.name;
  if (!isSameDevice) state.chosen = undefined;
  if (!isSameDevice || state.view.calibration?.id !== view.calibration?.id) clearMitigated(view);
  const alerted = view.alerts.find(alert => isOpen(alert) && alert.qubits?.length)?.qubits[0];
  state.view = view;
  byId('board').hidden = false;
  drawSummary(view);
  drawWarnings(view);
  drawAlerts(view, choose);
  drawCalibrations(view);
  select(Math.min(state.chosen ?? alerted ?? 0, view.device.qubitCount - 1));
  drawCharts();
}

function drawCharts() {
  const { view, qubit, readings } = state;
  if (!view) return;
  const hadFocus = byId('graph').contains(document.activeElement);
  drawGraph(view, chosenParameter(), choose);
  drawBars(view, choose);
  drawResults(view, qubit, choose);
  drawMitigated(view, pasted.answer);
  markNode(qubit);
  markColumns(qubit);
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
  state.qubit = qubit;
  state.readings = null;
  drawResults(view, qubit, choose);
  markNode(qubit);
  markColumns(qubit);
  drawQubit(view, qubit);
  try {
    const { history: readings } = await api(`${devicePath(view.device.name)}/qubits/${qubit}/history`);
    if (!isCurrent()) return;
    state.readings = readings;
    drawHistory(view, qubit, readings, chosenParameter());
  } catch (error) {
    if (isCurrent()) show('history', problemNote(error.message));
  }
}

async function loadDemo() {
  byId('load-demo').disabled = true;
  await api('devices/demo/demo', { method: 'POST' }).then(start).catch(report);
  byId('load-demo').disabled = false;
}

const restart = () => start().catch(report);
const parameterOptions = Object.entries(graphParameters).map(([value, label]) => html('option', { value }, label));
show('parameter', parameterOptions);
byId('parameter').addEventListener('change', drawCharts);
byId('device').addEventListener('change', event => {
  location.hash = new URLSearchParams({ device: event.target.value });
});
byId('refresh').addEventListener('click', restart);
byId('load-demo').addEventListener('click', loadDemo);
byId('paste').addEventListener('submit', event => {
  event.preventDefault();
  mitigatePasted(state.view);
});
refreshInPlace(restart);
addEventListener('hashchange', restart);
let drawnWidth = 0;
new ResizeObserver(([{ contentRect }]) => {
  if (contentRect.width !== drawnWidth) requestAnimationFrame(drawCharts);
  drawnWidth = contentRect.width;
}).observe(document.body);
restart();
