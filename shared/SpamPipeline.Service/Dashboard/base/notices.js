// What the service said of an action. Each stays in view until it is dismissed, or its action is done again.
import { html } from './libraries.js';
import { sharedValue } from './shared-value.js';

const notices = sharedValue([]);

export const dismiss = title => notices.set(notices.get().filter(notice => notice.title !== title));

/** `kind` is `problem` or `warning`. */
export function notify(kind, title, texts) {
  dismiss(title);
  if (texts.length > 0) notices.set([...notices.get(), { kind, title, texts }]);
}

export const messagesOf = (warnings = []) => warnings.map(warning => warning.message);

const Notice = ({ kind, title, texts }) => html`
  <div class=${kind}>
    <div><b>${title}</b>${texts.map(text => html`<p>${text}</p>`)}</div>
    <button type="button" class="small" onClick=${() => dismiss(title)}>Dismiss</button>
  </div>`;

export const Notices = () => html`
  <div id="notices" role="alert">
    ${notices.use().map(notice => html`<${Notice} key=${notice.title} ...${notice} />`)}
  </div>`;
