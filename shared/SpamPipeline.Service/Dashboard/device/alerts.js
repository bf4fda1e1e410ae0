// The drift alerts, with the critical ones first and apart.
import { ActionButton, onceShown } from '../base/actions.js';
import { devicePath, post } from '../base/api.js';
import { groupColumn, numberColumn, textColumn, timeColumn } from '../base/columns.js';
import { errorNames } from '../base/estimates.js';
import { decimal, percent, plural, quoted, timeOf } from '../base/format.js';
import { html } from '../base/libraries.js';
import { badge, note } from '../base/parts.js';
import { QubitLink } from '../base/selection.js';
import { Panel } from '../charts/panel.js';
import { byUrgency, isCritical, isOpen } from './view.js';

/** An alert on more qubits than this gives only their number. */
const mostLinkedQubits = 4;

const watchedErrors = { ...errorNames, spam: errorNames.mean, 'coupler.error': errorNames.coupler };
const badgeLooks = { critical: 'critical', warning: 'attention' };
const moves = { step: 'moved', creep: 'crept', device: 'moved across the device' };

const columns = [
  ...['id', 'status', 'severity', 'kind'].map(name => textColumn(name)),
  groupColumn,
  textColumn('parameter'),
  ...['before', 'after', 'bias'].map(name => numberColumn(name)),
  ...['measuredAt', 'acknowledgedAt', 'resolvedAt'].map(name => timeColumn(name)),
  textColumn('message'),
];

/** The move of an error, in the page's own names and units. The service's message uses those of its fields. */
function moveOf({ parameter, kind, before, after }) {
  const isMove = watchedErrors[parameter] && moves[kind] && before != null && after != null;
  return isMove && `${watchedErrors[parameter]} ${moves[kind]} from ${percent(before)} to ${percent(after)}.`;
}

export const alertText = alert => moveOf(alert) || alert.message;

function biasText({ bias, parameter }) {
  const each = parameter.startsWith('coupler') ? ' for each CNOT' : '';
  return `Against the earlier value, that shifts a Z expectation value by up to ${decimal(bias)}${each}.`;
}

function Alert({ device, alert }) {
  const qubits = alert.qubits ?? [];
  const link = qubit => html`<${QubitLink} qubit=${qubit}>Qubit ${qubit}<//>`;
  const path = `${devicePath(device.name)}/alerts/${encodeURIComponent(alert.id)}/acknowledge`;
  const isSeen = Boolean(alert.acknowledgedAt);
  const action = html`
    <${ActionButton} what=${`acknowledge an alert of ${quoted(device.name)}`} isDone=${isSeen}
      work=${() => onceShown(post(path))}>${isSeen ? 'Acknowledged' : 'Acknowledge'}<//>`;
  return html`
    <li class=${isCritical(alert) ? 'critical' : null} tabindex="-1">
      <div class="row">
        ${isOpen(alert) ? badge(alert.severity, badgeLooks[alert.severity]) : badge('resolved')}
        <b>${alert.kind}</b>
        ${qubits.length > mostLinkedQubits ? plural(qubits.length, 'qubit') : qubits.map(link)}
        <time class="note" datetime=${alert.measuredAt}>${timeOf(alert.measuredAt)}</time>
      </div>
      <p>${alertText(alert)} ${moveOf(alert) && alert.bias != null && biasText(alert)}</p>
      ${isOpen(alert) && action}
    </li>`;
}

export function Alerts({ view: { device, alerts } }) {
  const rows = byUrgency(alerts);
  const item = alert => html`<${Alert} key=${alert.id} device=${device} alert=${alert} />`;
  return html`
    <${Panel} id="alerts" title="Alerts" isWide device=${device} table=${{ columns, rows }}>
      ${rows.length > 0 ? html`<ul class="list">${rows.map(item)}</ul>` : note('No alerts.')}
    <//>`;
}
