// The device's budget, and its schedules.
import { api, devicePath } from '../base/api.js';
import { joined, plural, qubitsText, seconds, timeOf } from '../base/format.js';
import { html } from '../base/libraries.js';
import { Card, note, statusOf, warning } from '../base/parts.js';
import { useResource } from '../base/resource.js';

async function loadPlans(name) {
  const [budget, { schedules }] = await Promise.all(
    ['budget', 'schedules'].map(part => api(`${devicePath(name)}/${part}`)),
  );
  return { budget, schedules };
}

function Budget({ budget, spentSeconds, allowedSeconds }) {
  if (allowedSeconds == null) return note('No budget caps its machine time.');
  const { secondsPerPeriod, periodDays } = budget;
  const period = `in the last ${plural(periodDays, 'day')}`;
  const spent =
    secondsPerPeriod != null &&
    html`
    <p class="answer">${seconds(spentSeconds)} of ${seconds(secondsPerPeriod)} spent or booked ${period}</p>
    <progress aria-label="Budget spent" max=${secondsPerPeriod} value=${spentSeconds} />`;
  return html`${spent}${note(`A new sweep may take up to ${seconds(allowedSeconds)}.`)}`;
}

function Schedule({ schedule, lastRunAt, dueAt, refusal }) {
  const work = schedule.import ? 'import IBM’s report' : schedule.protocols.join(', ');
  const facts = [
    dueAt ? `Due ${timeOf(dueAt)}` : 'Never due',
    lastRunAt ? `last ${refusal ? 'tried' : 'ran'} ${timeOf(lastRunAt)}` : 'has not run',
    schedule.qubits && qubitsText(schedule.qubits).toLowerCase(),
    schedule.shots && plural(schedule.shots, 'shot'),
  ];
  return html`
    <li>
      <div class="row"><code>${schedule.cron}</code><b>${work}</b></div>
      ${note(joined(facts))}
      ${refusal && warning(`Refused: ${refusal}`)}
    </li>`;
}

export function Plans({ device }) {
  const resource = useResource(device.name, () => loadPlans(device.name));
  const { budget, schedules = [] } = resource.data ?? {};
  return html`
    <${Card} id="plans" title="Budget and schedules">
      ${statusOf(resource, 'the budget and schedules')}
      ${budget && html`<${Budget} ...${budget} />`}
      ${budget && schedules.length === 0 && note('No sweep is scheduled.')}
      <ul class="list">${schedules.map(status => html`<${Schedule} ...${status} />`)}</ul>
      <div><a class="button" href=${`#${new URLSearchParams({ add: device.name })}`}>Edit the definition</a></div>
    <//>`;
}
