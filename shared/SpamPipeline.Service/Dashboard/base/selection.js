// The selected qubit, which every panel of a device shares.
import { createContext, html, useContext } from './libraries.js';

export const Selection = createContext({});

/** Gives `{ selected, select }`. */
export const useSelection = () => useContext(Selection);

export function QubitLink({ qubit, tabindex, children }) {
  const { selected, select } = useSelection();
  return html`
    <button type="button" class="link" tabindex=${tabindex} aria-label=${`Qubit ${qubit}`}
      aria-pressed=${qubit === selected} onClick=${() => select(qubit)}>${children ?? qubit}</button>`;
}
