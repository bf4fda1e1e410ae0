// A sweep of an external device: its circuits go out, and their counts come back as the file that holds them.
import { ActionButton, onceShown } from '../base/actions.js';
import { api, post, sweepPath } from '../base/api.js';
import { bitOrderField, Fields, Form, MoreFields, timeField, valuesOf } from '../base/form.js';
import { joined, plural, quoted } from '../base/format.js';
import { html, useState } from '../base/libraries.js';
import { messagesOf, notify } from '../base/notices.js';
import { note } from '../base/parts.js';
import { save } from '../base/save.js';

const fileField = { name: 'file', label: 'Their counts, by their ids or all in order', kind: 'file', required: true };
const optionFields = [bitOrderField, timeField('measuredAt', 'When they ran')];
const howToRun = 'Run the circuits as they are, with no optimization and no measurement twirling.';

function receiptText({ accepted, duplicates, remaining }) {
  const repeated = duplicates > 0 && `${duplicates} already known`;
  return joined(`Took the counts of ${plural(accepted, 'circuit')}`, repeated, `${remaining} to come`);
}

export function Exchange({ sweep }) {
  const [receipt, setReceipt] = useState(null);
  const subject = `a sweep of ${quoted(sweep.device)}`;

  async function download() {
    const circuits = await api(`${sweepPath(sweep.id)}/circuits`);
    save(`${sweep.device}-${sweep.id}-circuits.json`, 'application/json', JSON.stringify(circuits, null, 2));
  }

  async function upload(form) {
    setReceipt(null);
    const { file, ...query } = valuesOf(form, [fileField, ...optionFields]);
    const reply = await onceShown(post(`${sweepPath(sweep.id)}/results`, file, query));
    notify('warning', `Took the counts of ${subject}`, messagesOf(reply.warnings));
    setReceipt(reply);
  }

  return html`
    <div class="inset stack">
      <div>
        <${ActionButton} what=${`get the circuits of ${subject}`} look="" work=${download}>Download the circuits<//>
      </div>
      ${note(howToRun)}
      <${Form} what=${`take the counts of ${subject}`} button="Send the counts" submit=${upload}>
        <${Fields} fields=${[fileField]} />
        <${MoreFields} fields=${optionFields} />
      <//>
      <div role="status">${receipt && note(receiptText(receipt))}</div>
    </div>`;
}
