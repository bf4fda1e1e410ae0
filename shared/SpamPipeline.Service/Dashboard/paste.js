// The form that shows pasted counts beside their mitigated distribution.
const shownOutcomes = 16;

const likelihoodOf = row => Math.max(row.raw, row.corrected);

/** Says how the server read the pasted text. */
function readingOf(input) {
  const qubits = input.qubits.map(qubit => qubit ?? '_').join(', ');
  const name = input.name ? `“${input.name}” ` : '';
  const facts = [plural(input.shots, 'shot'), `bit 0 at the ${input.bitOrder}`, `qubits ${qubits}`];
  return html('p', { class: 'note reading' }, `Read ${name}as ${input.dialect}: ${facts.join(', ')}`);
}

function drawMitigated(result) {
  const { rawCounts, probabilities, shots } = result;
  const keys = new Set([...Object.keys(rawCounts), ...Object.keys(probabilities)]);
  const rowOf = key => ({ key, raw: (rawCounts[key] ?? 0) / shots, corrected: probabilities[key] ?? 0 });
  const rows = [...keys].map(rowOf).sort((a, b) => likelihoodOf(b) - likelihoodOf(a));
  const warnings = warningNotes(result.warnings ?? []);
  const facts = [`${result.method} method`];
  if (rows.length > shownOutcomes) facts.push(`the likeliest ${shownOutcomes} of ${plural(rows.length, 'outcome')}`);
  const table = outcomeTable(rows.slice(0, shownOutcomes));
  show('mitigated', readingOf(result.input), warnings, table, note(facts.join(' · ')));
}

function outcomeTable(rows) {
  const largest = likelihoodOf(rows[0]);

  function cell(row, column) {
    const bar = svg('rect', { width: `${(100 * row[column]) / largest}%`, height: 10, rx: 2 });
    const figure = html('span', {}, percent(row[column]));
    return html('td', { class: column }, figure, svg('svg', { 'aria-hidden': true }, bar));
  }

  function line(row) {
    const outcome = html('th', { class: 'key', scope: 'row' }, row.key);
    return html('tr', {}, outcome, cell(row, 'raw'), cell(row, 'corrected'));
  }

  const titles = ['Outcome', 'Raw', 'Mitigated'].map(title => html('th', { scope: 'col' }, title));
  return html('table', {}, html('thead', {}, html('tr', {}, titles)), html('tbody', {}, rows.map(line)));
}

let pasteTurn = 0;

function clearMitigated() {
  pasteTurn++;
  show('mitigated', note('Paste a circuit’s counts to see raw beside mitigated.'));
}

async function mitigatePasted(device) {
  pasteTurn++;
  const turn = pasteTurn;
  try {
    const body = {
      device: device.name,
      counts: byId('counts').value,
      qubits: byId('qubits').value.trim().split(/[\s,]+/).join(',') || undefined,
      bitOrder: byId('bit-order').value || undefined,
      rawCounts: true,
    };
    const result = await api('mitigate', { method: 'POST', body });
    if (turn === pasteTurn) drawMitigated(result);
  } catch (error) {
    if (turn === pasteTurn) show('mitigated', problemNote(error.message));
  }
}
