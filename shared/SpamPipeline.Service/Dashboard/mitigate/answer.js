// Asks the service to mitigate. An answer holds all that it is shown with, so later calibrations cannot relabel it.
import { api, calibrationPath, post } from '../base/api.js';
import { errorsOf } from '../base/estimates.js';
import { d3 } from '../base/libraries.js';
import { originOf, originsOfError } from '../device/origin.js';
import { loadEntries } from '../device/view.js';

export const shownOutcomes = 16;

const conditionFields = ['postselect', 'conserve'];

function outcomesOf({ rawCounts = {}, probabilities, shots }) {
  if (Object.keys(probabilities).length === 0) return [];
  const keys = d3.union(Object.keys(rawCounts), Object.keys(probabilities));
  const rowOf = key => ({ key, raw: (rawCounts[key] ?? 0) / shots, mitigated: probabilities[key] ?? 0 });
  return d3.sort([...keys].map(rowOf), row => -Math.max(row.raw, row.mitigated));
}

/** An outcome's key is also its projector, whose expectation is its probability, with an error bar. */
async function withErrorBars(request, result, outcomes) {
  if (outcomes.length === 0) return { outcomes, warnings: [] };
  const observables = outcomes.slice(0, shownOutcomes).map(outcome => outcome.key);
  const ofSameCalibration = { ...request, calibrationId: result.calibration.id, marginals: undefined };
  try {
    const { expectations, warnings } = await post('mitigate', {
      ...ofSameCalibration,
      observables,
      distribution: false,
    });
    const estimated = outcomes.map((outcome, place) => ({ ...outcome, unbiased: expectations[place] }));

    // These projectors are the reply's own keys, so they cannot have been meant otherwise.
    return { outcomes: estimated, warnings: warnings.filter(warning => warning.code !== 'ambiguousObservable') };
  } catch (error) {
    return { outcomes, warnings: [{ message: `The outcomes have no error bars. ${error.message}` }] };
  }
}

/** A reference stands in for all of a calibration but its preparation errors, which `combined` leaves in. */
function errorsUsed(qubit, method, hasReference) {
  if (!hasReference) return method === 'combined' ? ['mean'] : errorsOf(qubit);
  return method !== 'combined' && qubit.preparation ? ['preparation'] : [];
}

/** The origins of the errors that a result used, from the calibration that it names. */
async function originsOf(device, { calibration: { id }, input, method, clusters }, hasReference) {
  if (!id) return [];
  const [calibration, listed] = await Promise.all([api(calibrationPath(device, id)), loadEntries(device)]);
  const view = { calibration, entries: listed.calibrations };
  const isUsed = qubit => input.qubits.includes(qubit);
  const ofQubit = qubit => errorsUsed(qubit, method, hasReference).flatMap(name => originsOfError(view, qubit, name));
  const groups = [clusters && calibration.clusters, method === 'pauli' && calibration.pauli].filter(Boolean).flat();
  return [
    ...calibration.qubits.filter(({ qubit }) => isUsed(qubit)).flatMap(ofQubit),
    ...groups.filter(({ qubits }) => qubits.some(isUsed)).map(group => originOf(view, group)),
  ];
}

export async function answerTo(request) {
  const hasReference = 'reference' in request;
  const result = await post('mitigate', { ...request, rawCounts: true });
  const [{ outcomes, warnings }, origins] = await Promise.all([
    withErrorBars(request, result, outcomesOf(result)),
    originsOf(request.device, result, hasReference),
  ]);
  const byMessage = new Map([...result.warnings, ...warnings].map(warning => [warning.message, warning]));
  return {
    result,
    outcomes,
    origins,
    warnings: [...byMessage.values()],
    keyOrder: request.bitOrder ?? 'right',
    conditions: conditionFields
      .filter(name => name in request)
      .map(name => `${name} ${request[name]}`)
      .join('; '),
    hasReference,
  };
}
