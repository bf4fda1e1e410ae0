// The device's calibrations, newest first, and the import of another from a file.
import { ActionButton, onceShown } from '../base/actions.js';
import { calibrationPath, devicePath, post } from '../base/api.js';
import { bitOrderField, Fields, Form, MoreFields, timeField, valuesOf } from '../base/form.js';
import { joined, plural, qubitsText, quoted, timeOf } from '../base/format.js';
import { html, useState } from '../base/libraries.js';
import { messagesOf } from '../base/notices.js';
import { badge, Card, note, warning } from '../base/parts.js';
import { sourceOf } from '../device/origin.js';

const entriesInStep = 20;
const withdrawalEffect = 'Its values leave the latest calibration and mitigation. It stays readable by its id.';
const fileField = { name: 'file', label: 'A calibration file to import', kind: 'file', required: true };
const optionFields = [
  timeField('measuredAt', 'Its time, if it has none'),
  { name: 'shots', label: 'Its shots, for error bars (shots)', kind: 'number' },
  bitOrderField,
];

function Receipt({ name, calibration: { input, measuredAt, warnings }, isLatest }) {
  const reading = input && [
    qubitsText(input.qubits).toLowerCase(),
    input.calibrations > 1 && plural(input.calibrations, 'calibration'),
    input.bitOrder && `bit 0 ${input.bitOrder}most`,
    input.numbering,
  ];
  const dialect = input ? ` as ${input.dialect}` : '';
  return html`
    ${note(joined(`Imported ${quoted(name)}${dialect}`, `dated ${timeOf(measuredAt)}`, reading))}
    ${!isLatest && note('It is not the latest calibration.')}
    ${messagesOf(warnings).map(warning)}`;
}

function Import({ device, latest }) {
  const [receipt, setReceipt] = useState(null);
  const path = `${devicePath(device.name)}/calibrations`;

  async function upload(form) {
    setReceipt(null);
    const { file, ...query } = valuesOf(form, [fileField, ...optionFields]);
    setReceipt({ name: file.name, calibration: await onceShown(post(path, file, { ...query, name: file.name })) });
    form.reset();
  }

  const fetchReport = html`
    <div>
      <${ActionButton} what=${`fetch IBM’s report on ${quoted(device.name)}`} look=""
        work=${() => onceShown(post(`${path}/reported`))}>Import what IBM reports<//>
    </div>`;
  return html`
    <${Form} what=${`import a calibration of ${quoted(device.name)}`} button="Import" look="" submit=${upload}>
      <${Fields} fields=${[fileField]} />
      <${MoreFields} fields=${optionFields} />
    <//>
    <div class="stack" role="status">
      ${receipt && html`<${Receipt} ...${receipt} isLatest=${receipt.calibration.id === latest?.id} />`}
    </div>
    ${device.backend === 'ibm' && fetchReport}`;
}

function Entry({ device, entry, latest }) {
  const isWithdrawn = Boolean(entry.withdrawnAt);
  const subject = `the calibration of ${timeOf(entry.measuredAt)}`;
  const question = `Withdraw ${subject}? ${withdrawalEffect}`;
  const withdraw = () => onceShown(post(`${calibrationPath(device.name, entry.id)}/withdraw`));
  const verb = isWithdrawn ? 'Withdrawn' : 'Withdraw';
  return html`
    <li tabindex="-1">
      <div class="row">
        <b>${timeOf(entry.measuredAt)}</b>
        ${badge(sourceOf(entry), entry.source === 'simulator' ? 'attention' : '')}
        ${!isWithdrawn && (entry.revisedAs ?? entry.id) === latest?.id && badge('latest')}
        <${ActionButton} what=${`withdraw ${subject} of ${quoted(device.name)}`} label=${`${verb}: ${subject}`}
          question=${question} work=${withdraw} isDone=${isWithdrawn}>${verb}<//>
      </div>
      ${note(joined(entry.id, isWithdrawn && `withdrawn ${timeOf(entry.withdrawnAt)}`))}
    </li>`;
}

/** `calibrations` is absent until they are read. */
export function Calibrations({ device, calibrations }) {
  const [count, setCount] = useState(entriesInStep);
  const { entries = [], calibration: latest, hasOlder } = calibrations ?? {};
  const item = entry => html`<${Entry} key=${entry.id} device=${device} entry=${entry} latest=${latest} />`;
  const older = html`
    <li key="older">
      <button type="button" class="small" onClick=${() => setCount(count + entriesInStep)}>Show older</button>
    </li>`;
  return html`
    <${Card} id="calibrations" title="Calibrations">
      <${Import} device=${device} latest=${latest} />
      ${calibrations && entries.length === 0 && note('No calibrations yet. Import one, or run a sweep.')}
      <ul class="list">${entries.slice(0, count).map(item)}${count < entries.length && older}</ul>
      ${hasOlder && count >= entries.length && note('“spam calibration list” has the older ones.')}
    <//>`;
}
