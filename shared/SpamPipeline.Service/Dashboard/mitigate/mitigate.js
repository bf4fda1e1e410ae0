// The form that sends pasted counts to be mitigated, and its answer.
import { Fields, Form, MoreFields, valuesOf } from '../base/form.js';
import { quoted } from '../base/format.js';
import { html, useState } from '../base/libraries.js';
import { messagesOf } from '../base/notices.js';
import { Card, Guard, note, warning } from '../base/parts.js';
import { answerTo } from './answer.js';
import { readingText } from './basis.js';
import { Expectations, Marginal } from './expectations.js';
import { mainFields, moreFields } from './fields.js';
import { Outcomes } from './outcomes.js';

function Remarks({ answer, latest }) {
  const { measuredAt } = answer.result.calibration;
  const isOutdated = Date.parse(latest?.measuredAt) > Date.parse(measuredAt);
  return html`
    ${note(readingText(answer))}
    ${isOutdated && warning('The device has a newer calibration than the one that this result used.')}
    ${messagesOf(answer.warnings).map(warning)}`;
}

function Results({ device, answer }) {
  const { expectations, marginals } = answer.result;
  const shared = { device, answer };
  const ofMarginal = (marginal, place) =>
    html`<${Marginal} id=${`marginal-${place + 1}`} marginal=${marginal} ...${shared} />`;
  return html`
    ${answer.outcomes.length > 0 && html`<${Outcomes} ...${shared} />`}
    ${expectations.length > 0 && html`<${Expectations} ...${shared} />`}
    ${marginals.map(ofMarginal)}`;
}

export function Mitigate({ device, calibrations }) {
  const [answer, setAnswer] = useState(null);

  async function submit(form) {
    setAnswer(null);
    setAnswer(await answerTo({ device: device.name, ...valuesOf(form, [...mainFields, ...moreFields]) }));
  }

  return html`
    <${Card} id="mitigate" title="Mitigate counts">
      <${Form} what=${`mitigate counts of ${quoted(device.name)}`} button="Mitigate" submit=${submit}>
        <${Fields} fields=${mainFields} />
        <${MoreFields} fields=${moreFields} />
      <//>
      <div id="remarks" class="stack" role="status">
        ${answer && html`<${Remarks} answer=${answer} latest=${calibrations?.calibration} />`}
      </div>
    <//>
    ${answer && html`<${Guard} data=${answer}><${Results} device=${device} answer=${answer} /><//>`}`;
}
