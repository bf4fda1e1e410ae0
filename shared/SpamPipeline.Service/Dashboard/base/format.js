// How numbers, times and lists are written, everywhere on the page.
import { d3 } from './libraries.js';

const leastSignificantDigits = 2;
const mostDecimals = 8;

/** Smaller sizes are zero but for rounding. */
const roundingError = 1e-12;

const withMinus = text => text.replaceAll('-', '−');

/** With further decimals where `size` would otherwise be lost in rounding. */
function fixed(value, decimals, size = Math.abs(value)) {
  if (size < roundingError) return withMinus(Math.round(value).toFixed(decimals));
  const needed = leastSignificantDigits - 1 - Math.floor(Math.log10(size));
  if (needed > mostDecimals && size === Math.abs(value)) return withMinus(value.toExponential(1));
  return withMinus(value.toFixed(Math.min(mostDecimals, Math.max(decimals, needed))));
}

export const decimal = value => fixed(value, 4);

/** Neither 0.003% nor 99.997% is rounded to its end of the scale. */
export function percent(fraction) {
  const value = 100 * fraction;
  const fromNearestEnd = Math.min(Math.abs(value), Math.abs(100 - value));
  return `${fixed(value, 2, fromNearestEnd)}%`;
}

export const tick = value => withMinus(String(Number(value.toPrecision(6))));
export const percentTick = fraction => tick(100 * fraction);
export const seconds = value => `${value.toLocaleString('en', { maximumFractionDigits: 1 })} s`;
export const plural = (count, noun) => `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
export const timeOf = time => d3.utcFormat('%-d %b %Y, %H:%M UTC')(new Date(time));
export const capitalized = text => text.charAt(0).toUpperCase() + text.slice(1);
export const quoted = name => `“${name}”`;
export const bitsOf = (index, count) => index.toString(2).padStart(count, '0');

/** Leaves out the parts of a failed `condition && text`. */
export const joined = (...parts) => parts.flat().filter(Boolean).join(' · ');

/** Keeps the order, and shortens three or more qubits in a row to a range. A missing qubit is an underscore. */
function listOf(qubits) {
  const runs = [];
  for (const qubit of qubits) {
    const last = runs.at(-1)?.at(-1);
    if (last != null && qubit === last + 1) runs.at(-1).push(qubit);
    else runs.push([qubit]);
  }
  const runText = run => (run.length > 2 ? `${run[0]}–${run.at(-1)}` : run.map(qubit => qubit ?? '_').join(', '));
  return `${qubits.length === 1 ? 'Qubit' : 'Qubits'} ${runs.map(runText).join(', ')}`;
}

/** Such as “Qubits 0–3, 7”. */
export const qubitsText = qubits => listOf(d3.sort(new Set(qubits)));

/** Says which qubit each bit of a label is. A bit that is summed over has no qubit. */
export function bitOrderText(qubits, end = 'right') {
  if (qubits.length === 1) return listOf(qubits);
  return `${listOf(qubits)} as bits 0 to ${qubits.length - 1}, bit 0 ${end}most`;
}
