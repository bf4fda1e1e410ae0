// One device's page. It is made anew for each device, so nothing of one can stay under another's name.
import { html, useEffect, useMemo, useState } from '../base/libraries.js';
import { Guard, statusOf } from '../base/parts.js';
import { useResource } from '../base/resource.js';
import { Selection } from '../base/selection.js';
import { Alerts } from '../device/alerts.js';
import { Errors } from '../device/errors.js';
import { Graph } from '../device/graph.js';
import { Qubit } from '../device/qubit.js';
import { Qubits } from '../device/qubits.js';
import { Summary, Title } from '../device/summary.js';
import { byUrgency, isOpen, loadAlerts, loadCalibrations, viewOf } from '../device/view.js';
import { Mitigate } from '../mitigate/mitigate.js';
import { Calibrations } from '../operate/calibrations.js';
import { NewSweep } from '../operate/new-sweep.js';
import { Plans } from '../operate/plans.js';
import { Sweeps } from '../operate/sweeps.js';
import { Protocols } from '../protocols/protocols.js';

/** Until the user chooses a qubit, the selection goes to the most urgent open alert. */
function Selecting({ device, alerts = [], children }) {
  const [chosen, select] = useState();
  const alerted = byUrgency(alerts).find(alert => isOpen(alert) && alert.qubits?.length)?.qubits[0];
  const selected = Math.min(chosen ?? alerted ?? 0, device.qubitCount - 1);
  const selection = useMemo(() => ({ selected, select }), [selected]);
  return html`<${Selection.Provider} value=${selection}>${children}<//>`;
}

function State({ view }) {
  const [parameter, setParameter] = useState('mean');
  return html`
    <${Summary} view=${view} />
    <${Graph} view=${view} parameter=${parameter} setParameter=${setParameter} />
    <${Qubit} view=${view} parameter=${parameter} />
    <${Qubits} view=${view} />
    <${Alerts} view=${view} />`;
}

export function Board({ device, onDeleted }) {
  const { name } = device;
  const calibrations = useResource(name, previous => loadCalibrations(name, previous));
  const alerts = useResource(name, () => loadAlerts(name));
  const parts = [device, calibrations.data, alerts.data];
  const view = useMemo(() => parts.every(Boolean) && viewOf(...parts), parts);
  useEffect(() => {
    document.title = `${name} · SpamPipeline`;
    return () => (document.title = 'SpamPipeline');
  }, []);
  const guarded = content => view && html`<${Guard} data=${view}>${content}<//>`;
  return html`
    <${Selecting} device=${device} alerts=${alerts.data}>
      <div id="board">
        <${Title} device=${device} view=${view} onDeleted=${onDeleted} />
        <div class="wide stack">${statusOf(calibrations, 'the calibrations')}${statusOf(alerts, 'the alerts')}</div>
        ${guarded(html`<${State} view=${view} />`)}
        <${NewSweep} device=${device} />
        <${Sweeps} device=${device} />
        <${Calibrations} device=${device} calibrations=${calibrations.data} />
        <${Plans} device=${device} />
        ${guarded(html`<${Errors} view=${view} />`)}
        ${view?.calibration && html`<${Protocols} view=${view} />`}
        <${Mitigate} device=${device} calibrations=${calibrations.data} />
      </div>
    <//>`;
}
