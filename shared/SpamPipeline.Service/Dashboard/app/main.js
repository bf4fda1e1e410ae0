// Starts the page, and chooses between a device, the form that adds one, and the field for a key.
import { allPages } from '../base/api.js';
import { keepFocus } from '../base/focus.js';
import { quoted } from '../base/format.js';
import { access, takeKeyFromAddress } from '../base/key.js';
import { d3, html, render, useLayoutEffect } from '../base/libraries.js';
import { Notices } from '../base/notices.js';
import { statusOf } from '../base/parts.js';
import { refreshAll, useResource } from '../base/resource.js';
import { AddDevice } from '../operate/add-device.js';
import { Board } from './board.js';
import { KeyForm } from './key-form.js';
import { redirect, route, showDevice } from './route.js';

const loadDevices = async () => d3.sort(await allPages('devices', 'devices'), (a, b) => a.name.localeCompare(b.name));

const Frame = ({ controls, children }) => html`
  <header><h1>SpamPipeline</h1>${controls}</header>
  <main tabindex="-1">${children}</main>`;

function Chooser({ devices, shown }) {
  const option = ({ name }) => html`<option key=${name} value=${name}>${name}</option>`;
  return html`
    <select id="device" aria-label="Device" value=${shown?.name ?? ''}
      onChange=${event => showDevice(event.target.value)}>
      <option value="" disabled hidden>Choose a device</option>
      ${devices.map(option)}
    </select>
    <a class="button" href="#add">Add a device</a>`;
}

function Content({ devices, shown, wanted, adding }) {
  if (shown) {
    const leave = () => route.get().device === shown.name && redirect(null);
    return html`<${Board} key=${`${shown.name} ${shown.createdAt}`} device=${shown} onDeleted=${leave} />`;
  }
  const form = html`<${AddDevice} key=${adding} devices=${devices} edited=${adding} onAdded=${showDevice} />`;
  return html`
    ${wanted !== null && html`<p id="unknown" class="problem" role="status">There is no device ${quoted(wanted)}.</p>`}
    ${(adding !== null || devices.length === 0) && form}`;
}

function Devices() {
  const resource = useResource('devices', loadDevices);
  const devices = resource.data;
  const { device: wanted, adding } = route.use();
  const shown = devices?.find(({ name }) => name === wanted);

  // The address comes to name the first device, so that one which is added later does not take its place.
  const first = wanted === null && adding === null ? devices?.[0]?.name : undefined;
  useLayoutEffect(() => (first === undefined ? undefined : redirect(first)), [first]);
  const controls = html`
    ${devices?.length > 0 && html`<${Chooser} devices=${devices} shown=${shown} />`}
    <button id="refresh" type="button" onClick=${refreshAll}>Refresh</button>`;
  return html`
    <${Frame} controls=${controls}>
      ${statusOf(resource, 'the devices')}
      ${devices && html`<${Content} devices=${devices} shown=${shown} wanted=${wanted} adding=${adding} />`}
    <//>`;
}

function App() {
  const { key, refused } = access.use();
  const page = refused ? html`<${Frame}><${KeyForm} given=${key} refused=${refused} /><//>` : html`<${Devices} />`;
  return html`${page}<${Notices} />`;
}

const root = document.getElementById('app');
takeKeyFromAddress();
keepFocus(root);
render(html`<${App} />`, root);
