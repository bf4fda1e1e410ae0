// What a user asks the service to do. It runs once at a time, and a refusal becomes a notice.
import { html, useRef, useState } from './libraries.js';
import { dismiss, notify } from './notices.js';
import { refreshAll } from './resource.js';

/** `what` completes “Could not …”, and names the device, since the notice may outlast its view. */
export function useAction(what) {
  const [isBusy, setBusy] = useState(false);
  const isRunning = useRef(false);
  const title = `Could not ${what}`;

  async function run(work) {
    if (isRunning.current) return;
    isRunning.current = true;
    setBusy(true);
    dismiss(title);
    try {
      await work();
    } catch (error) {
      notify('problem', title, [error.message]);
    }
    isRunning.current = false;
    setBusy(false);
  }

  return { isBusy, run };
}

/** Gives a change's reply once the page shows its effect. */
export async function onceShown(change) {
  const reply = await change;
  await refreshAll();
  return reply;
}

/** It keeps its place and its focus while it is busy and once it `isDone`, which a disabled button would not. */
export function ActionButton({ what, question, work, isDone = false, look = 'small', label, children }) {
  const { isBusy, run } = useAction(what);
  const isInert = isBusy || isDone;

  // By the second click of two, another button may lie under the pointer.
  function click(event) {
    const isRepeated = event.detail > 1;
    if (isInert || isRepeated) return;
    if (!question || confirm(question)) run(work);
  }

  return html`
    <button type="button" class=${look} aria-label=${label} aria-disabled=${isInert} aria-busy=${isBusy}
      onClick=${click}>${children}</button>`;
}
