// The device's name, its headline figures, and what is doubtful in its calibration.
import { ActionButton, onceShown } from '../base/actions.js';
import { api, devicePath } from '../base/api.js';
import { combinedErrors, errorNames, separatedErrors } from '../base/estimates.js';
import { joined, percent, plural, quoted, timeOf } from '../base/format.js';
import { d3, html } from '../base/libraries.js';
import { messagesOf } from '../base/notices.js';
import { badge, warning } from '../base/parts.js';
import { holdsSimulated, sourceOf } from './origin.js';
import { edgesOf, isCritical, isOpen, livingQubits } from './view.js';

const shortcuts = { qubits: 'Qubits to avoid', 'new-sweep': 'New sweep', calibrations: 'Import', mitigate: 'Mitigate' };

function calibrationText(calibration) {
  if (!calibration) return 'not calibrated';
  const isMixed = calibration.source !== 'simulator' && holdsSimulated(calibration);
  const latest = `latest calibration ${timeOf(calibration.measuredAt)}, ${sourceOf(calibration)}`;
  return joined(latest, isMixed && 'some values simulated');
}

function goToCard(id) {
  const card = document.getElementById(id);
  card?.scrollIntoView();
  card?.focus({ preventScroll: true });
}

export function Title({ device, view, onDeleted }) {
  const name = quoted(device.name);
  const about = joined(
    device.backend,
    plural(edgesOf(device).length, 'coupler'),
    view && calibrationText(view.calibration),
  );
  const question = `Delete ${name} with all its calibrations, sweeps, counts and alerts? This cannot be undone.`;
  const remove = () => onceShown(api(devicePath(device.name), { method: 'DELETE' })).then(onDeleted);
  const shortcut = ([id, text]) =>
    html`<button type="button" class="small" onClick=${() => goToCard(id)}>${text}</button>`;
  return html`
    <div id="title" class="wide">
      <h2 id="name">${device.name}</h2>
      ${view?.calibration && holdsSimulated(view.calibration) && badge('Simulated numbers', 'attention')}
      <p id="about" class="note">${about}</p>
      <nav aria-label="Go to">${Object.entries(shortcuts).map(shortcut)}</nav>
      <${ActionButton} what=${`delete ${name}`} question=${question} work=${remove} look="small danger">
        Delete device
      <//>
    </div>`;
}

const tile = (label, value, look = '') => html`<div class=${`card ${look}`}><dt>${label}</dt><dd>${value}</dd></div>`;

export function Summary({ view }) {
  const { qubitCount } = view.device;
  const living = livingQubits(view);
  const names = living.some(qubit => qubit.readout0) ? separatedErrors : combinedErrors;
  const open = view.alerts.filter(isOpen);
  const critical = open.filter(isCritical).length;
  const alertCount = critical > 0 ? `${open.length}, ${critical} critical` : open.length;
  const warnings = messagesOf(view.calibration?.warnings);

  function medianTile(name) {
    const median = d3.median(living, qubit => qubit[name]?.value);
    return tile(`Median ${errorNames[name].toLowerCase()}`, median === undefined ? '–' : percent(median));
  }

  return html`
    ${warnings.length > 0 && html`<div id="warnings" class="wide stack">${warnings.map(warning)}</div>`}
    <dl id="summary" class="wide">
      ${tile('Working qubits', `${qubitCount - view.dead.size} of ${qubitCount}`)}
      ${names.map(medianTile)}
      ${tile('Open alerts', alertCount, critical > 0 ? 'critical' : '')}
    </dl>`;
}
