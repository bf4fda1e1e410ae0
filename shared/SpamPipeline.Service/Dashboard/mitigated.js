// Pasted counts beside their mitigated distribution, and the observables that were asked for.
const unbiasedNote =
  'Mitigated is a true distribution, which is biased and has no error bar. The unbiased estimate can be ' +
  'negative; its interval holds the noise of the shots and of the calibration, drift, and what is not known of δ_SP.';

/** Says how the server read the pasted text. */
function readingOf(input) {
  const qubits = input.qubits.map(qubit => qubit ?? '_').join(', ');
  const name = input.name ? `“${input.name}” ` : '';
  const facts = [plural(input.shots, 'shot'), `bit 0 at the ${input.bitOrder}`, `qubits ${qubits}`];
  return html('p', { class: 'note reading' }, `Read ${name}as ${input.dialect}: ${facts.join(', ')}`);
}

function outcomeChart(outcomes) {
  const rowOf = ({ key, raw, corrected, estimate }) => ({
    label: key,
    bars: [
      { look: 'raw', value: raw },
      { look: 'corrected', value: corrected },
    ],
    value: estimate?.value,
    interval: estimate && signedIntervalOf(estimate),
  });
  const axis = { title: 'Probability', label: tickLabel };
  const width = byId('outcome-chart').clientWidth;
  const items = [legendItem('Raw', swatch('raw')), legendItem('Mitigated', swatch('corrected'))];
  return [
    legend(items, estimateItem('Unbiased estimate, 95% interval')),
    rowChart({ width, description: 'Raw and mitigated probabilities', axis, rows: outcomes.map(rowOf) }),
  ];
}

function outcomeTable(outcomes) {
  const row = ({ key, raw, corrected, estimate }) => [
    html('code', {}, key),
    percent(raw),
    percent(corrected),
    percent(estimate?.value),
    estimate ? signedIntervalText(estimate, percent) : '–',
  ];
  return table(['Outcome', 'Raw', 'Mitigated', 'Unbiased', '95% interval'], outcomes.map(row));
}

function observableTable(expectations) {
  const row = expectation => [
    html('code', {}, expectation.observable),
    decimal(expectation.raw),
    `${decimal(expectation.value)} ± ${decimal(expectation.stdError)}`,
    signedIntervalText(expectation, decimal),
    expectation.dominant,
  ];
  const titles = ['Observable', 'Raw', 'Mitigated ± std. error', '95% interval', 'Its largest part'];
  const advice = new Set(expectations.map(each => `To narrow the part “${each.dominant}”: ${each.advice}`));
  return expectations.length > 0 && [table(titles, expectations.map(row)), [...advice].map(text => note(text))];
}

function restsOnSimulated(view, { input }) {
  const used = input.qubits.map(qubit => view.qubits.get(qubit));
  return used.some(qubit => qubit?.simulated || qubit?.preparationSimulated);
}

/** Each row says what it rests on, since the file is read without the page. */
function mitigatedRecords(view, { result, outcomes, warnings }) {
  const basis = {
    method: result.method,
    calibration: result.calibration.id,
    simulated: restsOnSimulated(view, result),
    warnings: [...new Set(present(warnings.map(warning => warning.code)))].join(' '),
  };
  const unbiased = estimate => estimateCells('unbiased', estimate);
  const ofOutcome = row => ({ outcome: row.key, raw: row.raw, mitigated: row.corrected, ...unbiased(row.estimate) });
  const ofObservable = row => ({ observable: row.observable, raw: row.raw, ...unbiased(row) });
  const rows = [...outcomes.map(ofOutcome), ...(result.expectations ?? []).map(ofObservable)];
  return rows.map(row => ({ ...row, ...basis }));
}

function drawMitigated(view, answer) {
  const shown = answer?.outcomes.slice(0, shownOutcomes);
  show('outcome-chart', answer && outcomeChart(shown));
  show('expectations', observableTable(answer?.result.expectations ?? []));
  offerDownloads(view, 'mitigated', answer && (() => mitigatedRecords(view, answer)));
  if (!answer) return;

  const { result, outcomes, warnings } = answer;
  const facts = [`Method: ${result.method}`];
  if (result.estimator === 'mixture' || result.estimatorReason) facts.push(`estimator: ${result.estimator}`);
  if (restsOnSimulated(view, result)) facts.push('simulated calibration');
  const all = plural(outcomes.length, 'outcome');
  if (outcomes.length > shown.length) facts.push(`the likeliest ${shown.length} of ${all}`);
  const notes = [note(facts.join(' · ')), result.estimatorReason && note(result.estimatorReason), note(unbiasedNote)];
  show('mitigated', readingOf(result.input), warningNotes(warnings), outcomeTable(shown), notes);
}
