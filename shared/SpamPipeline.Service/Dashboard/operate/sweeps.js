// The device's sweeps: every unfinished one, and then the newest.
import { ActionButton, onceShown } from '../base/actions.js';
import { api, devicePath, post, sweepPath } from '../base/api.js';
import { joined, qubitsText, quoted, seconds, timeOf } from '../base/format.js';
import { d3, html, useEffect, useRef, useState } from '../base/libraries.js';
import { badge, Card, note, statusOf, warning } from '../base/parts.js';
import { refreshAll, usualPause, useResource } from '../base/resource.js';
import { priceText, workText } from './cost.js';
import { Exchange } from './external.js';

const sweepsInStep = 5;
const mostSweeps = 1000;
const quickPause = 700;

const isUnfinished = sweep => ['planned', 'waiting', 'fitting'].includes(sweep.status);
const wentWrong = sweep => ['failed', 'partial'].includes(sweep.status);
const canResume = sweep => isUnfinished(sweep) || sweep.status === 'failed' || sweep.jobs?.some(job => job.resumable);

/** A machine's queue or its operator can take days, while the service's own stages take seconds. */
const isMoving = (device, sweep) =>
  isUnfinished(sweep) && (sweep.status !== 'waiting' || device.backend === 'simulator');

/** Each comes with its report, which is read again only while it can change. */
async function loadSweeps(name, limit, previous) {
  const path = `${devicePath(name)}/sweeps`;
  const [unfinished, newest] = await Promise.all([{ unfinished: true }, { limit }].map(query => api(path, { query })));
  const listed = new Map([...unfinished.sweeps, ...newest.sweeps].map(sweep => [sweep.id, sweep]));

  function reportOf(sweep) {
    const isSame = ({ id, status, revision }) =>
      id === sweep.id && status === sweep.status && revision === sweep.revision;
    const known = isUnfinished(sweep) ? null : previous?.sweeps.find(isSame);
    return known ?? api(sweepPath(sweep.id));
  }

  return { sweeps: await Promise.all([...listed.values()].map(reportOf)), hasOlder: Boolean(newest.next) };
}

/** Three stages count alike: groups ready, circuits run and groups fitted. */
function Progress({ circuits, circuitsDone, groups, groupsReady, groupsFitted }) {
  const stagesDone = (groupsReady + groupsFitted) / (groups || 1) + circuitsDone / (circuits || 1);
  return html`
    <progress aria-label="Sweep progress" max="3" value=${stagesDone} />
    ${note(`${circuitsDone} of ${circuits} circuits run · ${groupsFitted} of ${groups} groups fitted`)}`;
}

function troublesOf({ error, failures = [], jobs = [], deadLetters = [] }) {
  const byCause = d3.groups(failures, failure => failure.cause);
  const ofGroups = byCause.map(([cause, own]) => `${qubitsText(own.flatMap(failure => failure.qubits))}: ${cause}`);
  const causes = [error, ...ofGroups, ...jobs.map(job => job.failure), ...deadLetters.map(letter => letter.cause)];
  return [...new Set(causes.filter(Boolean))];
}

function Controls({ sweep }) {
  const subject = `the sweep of ${quoted(sweep.device)} from ${timeOf(sweep.createdAt)}`;
  const button = (verb, text, question) => html`
    <${ActionButton} key=${verb} what=${`${verb} ${subject}`} question=${question}
      work=${() => onceShown(post(`${sweepPath(sweep.id)}/${verb}`))}>${text}<//>`;
  return html`
    <div class="row">
      ${isUnfinished(sweep) && button('cancel', 'Cancel', `Cancel ${subject}? It cannot be resumed afterwards.`)}
      ${canResume(sweep) && button('resume', 'Resume')}
    </div>`;
}

function Sweep({ device, sweep }) {
  const charged = sweep.chargedSeconds != null && `${seconds(sweep.chargedSeconds)} charged`;
  const jobNotes = new Set(isUnfinished(sweep) ? sweep.jobs.map(job => job.note).filter(Boolean) : []);
  return html`
    <li tabindex="-1">
      <div class="row">
        ${badge(sweep.status, wentWrong(sweep) ? 'attention' : '')}
        <b>${sweep.protocols.join(', ')}</b>
        <time class="note" datetime=${sweep.createdAt}>${timeOf(sweep.createdAt)}</time>
      </div>
      ${isUnfinished(sweep) && html`<${Progress} ...${sweep.progress} />`}
      ${note(joined(`${priceText(sweep.cost)} estimated`, charged, workText(sweep.cost), sweep.id))}
      ${[...jobNotes].map(note)}
      ${troublesOf(sweep).map(warning)}
      ${device.backend === 'external' && sweep.status === 'waiting' && html`<${Exchange} sweep=${sweep} />`}
      ${canResume(sweep) && html`<${Controls} sweep=${sweep} />`}
    </li>`;
}

/** A sweep that ends may bring a calibration, alerts and a charge. */
function useRefreshAtEnd(sweeps = []) {
  const unfinished = sweeps.filter(isUnfinished).map(sweep => sweep.id);
  const before = useRef(unfinished);
  useEffect(() => {
    if (before.current.some(id => !unfinished.includes(id))) refreshAll();
    before.current = unfinished;
  });
}

export function Sweeps({ device }) {
  const [limit, setLimit] = useState(sweepsInStep);
  const pauseAfter = ({ sweeps }) => (sweeps.some(sweep => isMoving(device, sweep)) ? quickPause : usualPause);
  const load = previous => loadSweeps(device.name, limit, previous);
  const resource = useResource(device.name, load, { pauseAfter, version: limit });
  const { sweeps, hasOlder } = resource.data ?? {};
  useRefreshAtEnd(sweeps);
  const older = html`
    <li key="older">
      <button type="button" class="small" onClick=${() => setLimit(limit + sweepsInStep)}>Show older</button>
    </li>`;
  return html`
    <${Card} id="sweeps" title="Sweeps">
      ${statusOf(resource, 'the sweeps')}
      ${sweeps?.length === 0 && note('No sweeps yet.')}
      <ul class="list tall">
        ${sweeps?.map(sweep => html`<${Sweep} key=${sweep.id} device=${device} sweep=${sweep} />`)}
        ${hasOlder && limit < mostSweeps && older}
      </ul>
    <//>`;
}
