// When and how a number was measured. A calibration carries values forward, so each has an origin of its own.
import { savedOnly, textColumn, timeColumn } from '../base/columns.js';
import { combinedErrors } from '../base/estimates.js';
import { capitalized, timeOf } from '../base/format.js';
import { d3 } from '../base/libraries.js';

const sourceWords = {
  simulator: 'simulated',
  external: 'from circuits that you ran',
  ibm: 'measured on IBM Quantum',
  import: 'imported',
  reported: 'reported by the provider',
};

const undatedWords = 'imported without a time';

/** Earlier releases recorded no source. */
export const sourceOf = ({ source, sweepId }) => sourceWords[source] ?? (sweepId ? 'from a sweep' : sourceWords.import);

/** A table gives its rows' times to the second. */
const secondOf = time => Math.floor(Date.parse(time) / 1000);

/** A sweep dates all its values alike. An import may hold older ones, which then belong to the first that followed. */
function findEntry(entries, second) {
  const inUse = entries.filter(entry => !entry.withdrawnAt);
  const exact = inUse.find(entry => secondOf(entry.measuredAt) === second && entry.source !== 'simulator');
  return exact ?? inUse.findLast(entry => secondOf(entry.measuredAt) > second && !entry.sweepId);
}

/** By list of entries, and then by second: a large device asks thousands of times for a few times. */
const foundEntries = new WeakMap();

function entryThatBrought(entries, measuredAt) {
  if (!foundEntries.has(entries)) foundEntries.set(entries, new Map());
  const found = foundEntries.get(entries);
  const second = secondOf(measuredAt);
  if (!found.has(second)) found.set(second, findEntry(entries, second));
  return found.get(second);
}

/** Of a result, which has the time of its `owner` unless it has its own. Gives `{ measuredAt, source }`. */
export function originOf({ calibration, entries }, result, owner) {
  const measuredAt = result.measuredAt ?? owner?.measuredAt ?? calibration.measuredAt;
  if (result.simulated) return { measuredAt, source: sourceWords.simulator };
  const entry = entryThatBrought(entries, measuredAt);
  return { measuredAt, source: entry ? sourceOf(entry) : 'of an unrecorded source' };
}

/** Of a row of a table that is marked simulated if any of its rows is. */
export function originOfRow(view, measuredAt, isAnySimulated) {
  const isFromRealSweep = Boolean(entryThatBrought(view.entries, measuredAt)?.sweepId);
  return originOf(view, { measuredAt, simulated: isAnySimulated && !isFromRealSweep });
}

function combinedOrigin(view, qubit) {
  const origin = originOf(view, qubit);
  return qubit.undated ? { ...origin, source: undatedWords } : origin;
}

function preparationOrigin(view, qubit) {
  const origin = originOf(view, { ...qubit.preparation, simulated: qubit.preparationSimulated }, qubit);
  const wasCarried = origin.measuredAt !== originOf(view, qubit).measuredAt;
  const isUndated = qubit.preparationUndated ?? (qubit.undated && !wasCarried);
  if (qubit.preparationReported) return { ...origin, source: 'IBM’s init_error' };
  return isUndated ? { ...origin, source: undatedWords } : origin;
}

/** What one of a qubit's errors rests on. A readout error rests on both the combined errors and the preparation's. */
export function originsOfError(view, qubit, name) {
  if (name === 'preparation') return [preparationOrigin(view, qubit)];
  if (name === 'mean' || combinedErrors.includes(name)) return [combinedOrigin(view, qubit)];
  return [combinedOrigin(view, qubit), preparationOrigin(view, qubit)];
}

export const isSimulated = origin => origin.source === sourceWords.simulator;

function spanOf(origins) {
  const [first, last] = d3.extent(origins, origin => Date.parse(origin.measuredAt)).map(timeOf);
  return first === last ? first : `${first} to ${last}`;
}

/** Such as “simulated, 5 Jan 2026, 06:00 UTC; imported, 7 Jan 2026, 12:00 UTC”. */
export function originWords(origins) {
  const bySource = d3.groups(origins, origin => origin.source);
  return bySource.map(([source, own]) => `${source}, ${spanOf(own)}`).join('; ');
}

export const originText = origins => capitalized(originWords(origins));

export function holdsSimulated({ source, qubits, ...rest }) {
  const ofGroups = Object.values(rest).filter(Array.isArray).flat();
  const parts = [...qubits, ...qubits.flatMap(Object.values), ...ofGroups];
  return source === 'simulator' || parts.some(part => part?.simulated || part?.preparationSimulated);
}

/** For rows that have an `origin`. */
export const originColumns = [
  timeColumn('measuredAt', 'Measured', row => row.origin?.measuredAt),
  textColumn('source', 'Source', row => row.origin?.source),
  textColumn('simulated', 'Simulated', row => row.origin && isSimulated(row.origin)),
].map(savedOnly);
