// The selected qubit: its latest errors, what qualifies them, and their history.
import { api, devicePath } from '../base/api.js';
import {
  combinedErrors,
  errorNames,
  errorsOf,
  estimateText,
  intervalText,
  separatedErrors,
  withRateInterval,
} from '../base/estimates.js';
import { percent, timeOf } from '../base/format.js';
import { html } from '../base/libraries.js';
import { note, statusOf, warning } from '../base/parts.js';
import { useResource, withoutPolling } from '../base/resource.js';
import { useSelection } from '../base/selection.js';
import { Panel } from '../charts/panel.js';
import { historyChart, historyColumns, historyOf } from './history.js';
import { originsOfError, originText, originWords } from './origin.js';
import { hasUncalibratedGates, isSplitRejected } from './view.js';

const mostReadings = 1000;
const methodWords = { separate: 'CNOTs to an ancilla', repeat: 'repeated reads' };
const agreementWords = { agree: 'agree', marginal: 'overlap little or not at all', disagree: 'disagree' };
const carriedParts = { preparation: 'preparation error', detector: 'POVM', groupDetector: 'group’s POVM' };

function methodNote({ method, poorFit }) {
  const source = `The preparation error is from ${methodWords[method]}`;
  return poorFit ? warning(`${source}, which the model does not fit.`) : note(`${source}.`);
}

function crossCheckNote(check) {
  const found = method => `${method} ${estimateText(withRateInterval(check[method]), percent)}`;
  const when = check.measuredAt ? ` as of ${timeOf(check.measuredAt)}` : '';
  const words = `The two methods ${agreementWords[check.agreement]}${when}: ${found('separate')}, ${found('repeat')}.`;
  return check.agreement === 'disagree' ? warning(words) : note(words);
}

function setAsideText({ parameter, measuredAt }) {
  const when = measuredAt ? ` of ${timeOf(measuredAt)}` : '';
  if (parameter === 'cluster') return `Set aside: its cluster${when}, since a member has changed.`;
  return `Set aside: its ${carriedParts[parameter] ?? parameter}${when}, which its newer errors contradict.`;
}

function warningsOf(view, qubit) {
  const measured = view.qubits.get(qubit) ?? {};
  const { status, reason = 'no reason was given', setAside = [] } = measured;
  return [
    view.dead.has(qubit) && `Dead: ${status === 'dead' ? reason : 'the device lists it as broken'}`,
    status === 'noAncilla' && `No ancilla: ${reason}`,
    hasUncalibratedGates(view, qubit) && 'Uncalibrated gates: its x or sx benchmark is stale or failed.',
    isSplitRejected(view, measured) && 'Rejected fit: do not use its latest preparation and readout errors.',
    ...setAside.map(setAsideText),
  ];
}

function Latest({ view, measured }) {
  const origins = errorsOf(measured).flatMap(name => originsOfError(view, measured, name));

  function figure(name) {
    const estimate = withRateInterval(measured[name]);
    return html`
      <div>
        <dt>${errorNames[name]}</dt>
        <dd>${percent(estimate.value)} <small>${intervalText(estimate, percent)}</small></dd>
      </div>`;
  }

  return html`
    <dl class="figures">${errorsOf(measured).map(figure)}</dl>
    ${origins.length > 0 && note(`Latest: ${originWords(origins)}.`)}
    ${measured.preparationReported && note('The preparation error is IBM’s init_error, not a sweep’s measurement.')}
    ${measured.preparationSource && methodNote(measured.preparationSource)}
    ${measured.crossCheck && crossCheckNote(measured.crossCheck)}`;
}

/** The history plots the readout errors if `parameter` is one, and otherwise the combined errors. */
export function Qubit({ view, parameter }) {
  const qubit = useSelection().selected;
  const path = `${devicePath(view.device.name)}/qubits/${qubit}/history`;
  const load = () => api(path, { query: { limit: mostReadings } });
  const readings = useResource(path, load, { ...withoutPolling, version: view.version });
  const measured = view.qubits.get(qubit);
  const rows = historyOf(view, readings.data?.history ?? []);
  const showsReadout = parameter.startsWith('readout') && rows.some(point => point.name === parameter);
  const names = showsReadout ? separatedErrors : ['preparation', ...combinedErrors];
  const points = rows.filter(point => names.includes(point.name));
  const alerts = view.alerts.filter(alert => !alert.qubits?.length || alert.qubits.includes(qubit));
  return html`
    <${Panel} id="qubit" title=${`Qubit ${qubit}`} device=${view.device} warnings=${warningsOf(view, qubit)}
      caption=${points.length > 0 && ['History', originText(points.map(point => point.origin))]}
      notes=${[readings.data?.next && 'Older readings are left out. The HTTP API gives them all.']}
      above=${measured && html`<${Latest} view=${view} measured=${measured} />`}
      chart=${points.length > 0 && historyChart(points, alerts)}
      table=${readings.data && { columns: historyColumns, rows }}>
      ${statusOf(readings, 'its history')}
      ${readings.data && points.length === 0 && note('This qubit has not been measured.')}
    <//>`;
}
