// The small parts that every card is made of.
import { html, useErrorBoundary, useLayoutEffect } from './libraries.js';

export const note = text => html`<p class="note">${text}</p>`;
export const warning = text => html`<p class="warning">${text}</p>`;
export const badge = (text, look = '') => html`<span class=${`badge ${look}`}>${text}</span>`;

export const Card = ({ id, title, isWide = false, controls, children }) => html`
  <section id=${id} class=${isWide ? 'card wide' : 'card'} tabindex="-1" aria-labelledby=${`${id}-title`}>
    <div class="head"><h3 id=${`${id}-title`}>${title}</h3>${controls}</div>
    ${children}
  </section>`;

/** Says that a resource is still being read, or could not be. */
export function statusOf({ data, error }, what) {
  if (!error) return data === undefined && html`<p class="note" role="status">Loading ${what}…</p>`;
  const failure = data === undefined ? `Could not load ${what}.` : `Could not update ${what}, so this may be old.`;
  return html`<p class="problem" role="status">${failure} ${error} The page keeps trying.</p>`;
}

/** Keeps a panel that cannot draw its data from taking the others with it. It tries again with other `data`. */
export function Guard({ data, children }) {
  const [error, reset] = useErrorBoundary(reportError);
  useLayoutEffect(() => (error ? reset() : undefined), [data]);
  return error ? html`<p class="problem wide">A panel could not be drawn: ${error.message}</p>` : children;
}
