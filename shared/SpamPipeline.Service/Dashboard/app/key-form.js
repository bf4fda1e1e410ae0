// Asks for a key when the service has refused the page's.
import { Fields, Form, valuesOf } from '../base/form.js';
import { setKey } from '../base/key.js';
import { html, useLayoutEffect, useRef } from '../base/libraries.js';
import { Card, note } from '../base/parts.js';

const forbidden = 403;
const fields = [{ name: 'key', label: 'Operator’s key', kind: 'password', required: true, isWide: true }];
const whereItIs = 'It is SPAM_OPERATOR_KEY of “spam serve”, or a host key on Azure. This tab alone keeps it.';

export function KeyForm({ given, refused }) {
  const holder = useRef();
  useLayoutEffect(() => holder.current.querySelector('input').focus(), []);
  const fault = refused === forbidden ? 'That key may not operate devices.' : 'That key was refused.';
  return html`
    <div class="narrow" ref=${holder}>
      <${Card} id="key" title="This service needs a key">
        ${given && html`<p class="problem" role="alert">${fault}</p>`}
        <${Form} what="use the key" button="Open" submit=${form => setKey(valuesOf(form, fields).key?.trim() ?? '')}>
          <${Fields} fields=${fields} />
          ${note(whereItIs)}
        <//>
      <//>
    </div>`;
}
