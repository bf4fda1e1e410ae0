// Adds a device or replaces its definition, which the service reads as it would a file.
import { ActionButton, onceShown } from '../base/actions.js';
import { api, devicePath, post } from '../base/api.js';
import { Fields, Form, valuesOf } from '../base/form.js';
import { quoted } from '../base/format.js';
import { html, useLayoutEffect, useRef } from '../base/libraries.js';
import { messagesOf, notify } from '../base/notices.js';
import { Card, note } from '../base/parts.js';

const examples = {
  'Your own machine': `{"backend": "external", "qubitCount": 3,
 "couplings": [[0, 1], [1, 2]], "twoQubitGate": "cz",
 "budget": {"secondsPerPeriod": 3600, "periodDays": 28},
 "schedules": []}`,
  'An IBM machine': '{"backend": "ibm", "ibm": {"backend": "ibm_fez"}}',
  'A simulator of 7 qubits': '{"backend": "simulator", "preset": "yu-wei-7"}',
  'A simulator of 156 qubits': '{"backend": "simulator", "preset": "heavy-hex-156"}',
};

const fields = [
  { name: 'device', label: 'Name', required: true },
  { name: 'example', label: 'Start from', options: Object.fromEntries(Object.keys(examples).map(key => [key, key])) },
  { name: 'definition', label: 'Definition', kind: 'lines', rows: 7 },
  { name: 'file', label: 'Or a file that holds it', kind: 'file' },
];

/** The fields that the service sets. */
const recorded = ['name', 'createdAt', 'updatedAt'];

const demoText = 'The demo is a simulated 7-qubit device with two weeks of calibrations, and a qubit that has drifted.';
const scheduleText =
  'A schedule is a sweep’s settings with a time in UTC: {"cron": "0 */6 * * *", "protocols": ["readout"]}.';

function showExample({ elements }) {
  elements.definition.value = examples[elements.example.value];
}

/** One line for each field that is the user's to set, with the two that are most often wanted. */
function showDevice({ elements }, device) {
  const own = Object.entries({ budget: {}, schedules: [], ...device }).filter(([field]) => !recorded.includes(field));
  const lines = own.map(([field, value]) => `"${field}": ${JSON.stringify(value)}`);
  elements.device.value = device.name;
  elements.definition.value = `{${lines.join(',\n ')}}`;
}

export function AddDevice({ devices, edited, onAdded }) {
  const holder = useRef();
  const known = devices.find(device => device.name === edited);
  useLayoutEffect(() => (known ? showDevice : showExample)(holder.current.querySelector('form'), known), []);
  const shownFields = fields.filter(field => !known || field.name !== 'example');

  async function add(form) {
    const { device: name, definition = '', file } = valuesOf(form, shownFields);
    const isTaken = devices.some(device => device.name === name);
    if (isTaken && !confirm(`Replace the definition of ${quoted(name)}? Its calibrations stay.`)) return;
    const added = await onceShown(api(devicePath(name ?? ''), { method: 'PUT', body: file ?? new Blob([definition]) }));
    notify('warning', `Saved ${quoted(added.name)}`, messagesOf(added.warnings));
    onAdded(added.name);
  }

  const loadDemo = () => onceShown(post('devices/demo/demo')).then(() => onAdded('demo'));
  const demo = html`
    <${Card} id="demo" title="Or look around first">
      <p>${demoText}</p>
      <div><${ActionButton} what="load the demo" look="" work=${loadDemo}>Load the demo<//></div>
    <//>`;
  const onInput = ({ target }) => target.name === 'example' && showExample(target.form);
  return html`
    <div class="narrow" ref=${holder}>
      ${devices.length === 0 && html`<h2>No devices yet</h2>`}
      <${Card} id="add-device" title=${known ? 'Edit a device' : 'Add a device'}>
        <${Form} what="save the device" button=${known ? 'Save' : 'Add'} submit=${add} onInput=${onInput}>
          <${Fields} fields=${shownFields} />
          ${note(scheduleText)}
        <//>
      <//>
      ${!known && demo}
    </div>`;
}
