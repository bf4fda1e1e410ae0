// Chooses a sweep and prices it. Only the request that was priced can be started, and only once.
import { ActionButton } from '../base/actions.js';
import { api, devicePath, post } from '../base/api.js';
import { errorNames } from '../base/estimates.js';
import { Fields, Form, MoreFields, valuesOf } from '../base/form.js';
import { joined, percent, qubitsText, quoted, seconds } from '../base/format.js';
import { html, useRef, useState } from '../base/libraries.js';
import { messagesOf } from '../base/notices.js';
import { Card, note, statusOf, warning } from '../base/parts.js';
import { refreshAll, useResource, withoutPolling } from '../base/resource.js';
import { priceText, workText } from './cost.js';

const mainFields = [
  { name: 'qubits', label: 'Qubits', hint: 'All, or such as 0-6, 9' },
  { name: 'shots', label: 'Shots for each setting', kind: 'number', hint: 'The default' },
];
const moreFields = [
  { name: 'seconds', label: 'Or the machine time (seconds)', kind: 'number' },
  { name: 'precision', label: 'Or δ_SP’s standard error (precision)', kind: 'number' },
  { name: 'groups', label: 'Qubits to measure as a whole (groups)', hint: '0-2; 4, 5' },
  { name: 'seed', label: 'Seed', kind: 'number' },
];

const Protocol = ({ name, summary, isDefault }) => html`
  <label>
    <input type="checkbox" name="protocols" value=${name} defaultChecked=${isDefault} />
    <span><b>${name}</b> ${summary}</span>
  </label>`;

function budgetNote({ allowedSeconds, fits, tight, shotsThatFit, secondsThatFit }) {
  const allowed = `the ${seconds(allowedSeconds)} that the budget allows now`;
  if (fits && !tight) return note(`That is within ${allowed}.`);
  const fault = fits
    ? `That is so near ${allowed} that a job may be stopped and give nothing.`
    : `That is over ${allowed}.`;
  const remedy = shotsThatFit ? `shots at ${shotsThatFit}` : secondsThatFit && `seconds at ${secondsThatFit}`;
  return warning(remedy ? `${fault} It would fit with ${remedy}.` : fault);
}

function forecastNotes({ precision = {}, qubitsMissingPrecision: missing = [], warnings }) {
  const ofProtocol = ([protocol, { of, median, worst }]) => {
    const error = errorNames[of]?.toLowerCase() ?? 'combined errors';
    return note(
      `${protocol}: a standard error of ${percent(median)} in the median qubit’s ${error}, ${percent(worst)} at worst.`,
    );
  };
  return [
    Object.entries(precision).map(ofProtocol),
    missing.length > 0 && note(`${qubitsText(missing)} will miss the precision.`),
    messagesOf(warnings).map(warning),
  ];
}

function Quote({ quote, start, device }) {
  const shares = Object.entries(quote.byProtocol).map(([protocol, cost]) => `${protocol} ${priceText(cost)}`);
  return html`
    <p class="answer">Estimated price: ${priceText(quote.cost)}</p>
    ${note(joined(workText(quote.cost), shares))}
    ${quote.forecast && forecastNotes(quote.forecast)}
    ${quote.budget && budgetNote(quote.budget)}
    <div>
      <${ActionButton} what=${`start a sweep of ${quoted(device.name)}`} look="primary" work=${start}
        isDone=${quote.budget?.fits === false}>Start the sweep<//>
    </div>`;
}

export function NewSweep({ device }) {
  const protocolsPath = `protocols?device=${encodeURIComponent(device.name)}`;
  const protocols = useResource(protocolsPath, () => api(protocolsPath), withoutPolling);
  const [priced, setPriced] = useState(null);
  const edits = useRef(0);
  const path = `${devicePath(device.name)}/sweeps`;

  function forgetPrice() {
    edits.current++;
    setPriced(null);
  }

  async function price(form) {
    forgetPrice();
    const asOf = edits.current;
    const chosen = new FormData(form).getAll('protocols');
    const request = { protocols: chosen, ...valuesOf(form, [...mainFields, ...moreFields]) };
    const quote = await post(path, { ...request, dryRun: true });
    if (asOf === edits.current) setPriced({ request, quote });
  }

  // A sweep can start although its reply is lost, so a failure uses up the price too.
  async function start() {
    try {
      await post(path, priced.request);
    } catch (error) {
      throw new Error(`${error.message} Look for it among the sweeps before you price it again.`);
    } finally {
      await refreshAll();
      forgetPrice();
    }
  }

  const form = html`
    <${Form} what=${`price a sweep of ${quoted(device.name)}`} button="See the price" look="" submit=${price}
      onInput=${forgetPrice}>
      <fieldset class="choices">
        <legend>Protocols</legend>
        ${protocols.data?.protocols.map(protocol => html`<${Protocol} key=${protocol.name} ...${protocol} />`)}
      </fieldset>
      <${Fields} fields=${mainFields} />
      <${MoreFields} fields=${moreFields} />
    <//>`;
  return html`
    <${Card} id="new-sweep" title="New sweep">
      ${statusOf(protocols, 'the protocols')}
      ${protocols.data && form}
      <div id="quote" class="stack" aria-live="polite">
        ${priced && html`<${Quote} quote=${priced.quote} start=${start} device=${device} />`}
      </div>
    <//>`;
}
