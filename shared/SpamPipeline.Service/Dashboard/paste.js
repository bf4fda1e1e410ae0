// The form that sends pasted counts to be mitigated.
const shownOutcomes = 16;

const likelihoodOf = row => Math.max(row.raw, row.corrected);

/** The last answer, kept so that it can be drawn again at another width. */
const pasted = { turn: 0, answer: null };

function pastedRequest(device) {
  return {
    device: device.name,
    counts: byId('counts').value,
    qubits: byId('qubits').value.trim().split(/[\s,]+/).join(',') || undefined,
    bitOrder: byId('bit-order').value || undefined,
    estimator: byId('estimator').value,
  };
}

function pastedObservables() {
  const observables = byId('observables').value.split(';');
  return observables.map(text => text.trim()).filter(Boolean);
}

function outcomesOf({ rawCounts, probabilities, shots }) {
  const keys = new Set([...Object.keys(rawCounts), ...Object.keys(probabilities)]);
  const rowOf = key => ({ key, raw: (rawCounts[key] ?? 0) / shots, corrected: probabilities[key] ?? 0 });
  return [...keys].map(rowOf).sort((a, b) => likelihoodOf(b) - likelihoodOf(a));
}

/** An outcome's key is also its projector, whose expectation is its probability, with an error bar. */
async function withErrorBars(request, result, outcomes) {
  const observables = outcomes.slice(0, shownOutcomes).map(outcome => outcome.key);
  const body = { ...request, calibrationId: result.calibration.id, observables, distribution: false };
  try {
    const { expectations, warnings } = await api('mitigate', { method: 'POST', body });
    const estimated = outcomes.map((outcome, i) => ({ ...outcome, estimate: expectations[i] }));

    // These projectors are the reply's own keys, so they cannot have been meant otherwise.
    return { outcomes: estimated, warnings: warnings.filter(warning => warning.code !== 'ambiguousObservable') };
  } catch (error) {
    return { outcomes, warnings: [{ message: `There are no error bars. ${error.message}` }] };
  }
}

async function answerTo(request, observables) {
  const result = await api('mitigate', { method: 'POST', body: { ...request, observables, rawCounts: true } });
  const { outcomes, warnings } = await withErrorBars(request, result, outcomesOf(result));
  const isNew = warning => !result.warnings.some(({ message }) => message === warning.message);
  return { result, outcomes, warnings: [...result.warnings, ...warnings.filter(isNew)] };
}

function showInsteadOfAnswer(view, message) {
  pasted.answer = null;
  show('mitigated', message);
  drawMitigated(view, null);
}

function clearMitigated(view) {
  pasted.turn++;
  showInsteadOfAnswer(view, note('Paste a circuit’s counts to see raw beside mitigated.'));
}

async function mitigatePasted(view) {
  pasted.turn++;
  const { turn } = pasted;
  try {
    const answer = await answerTo(pastedRequest(view.device), pastedObservables());
    if (turn !== pasted.turn) return;
    pasted.answer = answer;
    drawMitigated(view, answer);
  } catch (error) {
    if (turn === pasted.turn) showInsteadOfAnswer(view, problemNote(error.message));
  }
}
