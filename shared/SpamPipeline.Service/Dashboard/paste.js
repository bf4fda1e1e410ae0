// The form that shows pasted counts beside their mitigated distribution.
const shownOutcomes = 16;
const longestQuote = 60;

const qubitOrRange = /^(?<from>\d+)(?:-(?<to>\d+))?$/;
const outcomeAndCount = /^["']?(?<outcome>0x[\da-f]+|[01][01 ]*)["']?\s*[:,;\t]\s*(?<count>\d+)$/i;
const outerBraces = /^\{|,?\s*\}$/g;
const tableHeading = /^"?outcome"?\W+count"?\s*/i;

function parseQubits(text, qubitCount) {
  const withoutBrackets = text.replace(/[[\]]/g, '').trim();
  return withoutBrackets.split(/[\s,]+/).flatMap(part => parseRange(part, qubitCount));
}

function parseRange(text, qubitCount) {
  const { from, to = from } = qubitOrRange.exec(text)?.groups ?? {};
  const first = Number(from);
  const last = Number(to);
  if (from === undefined || last < first) {
    throw new Error(`“${text}” is not a qubit or a range. Write them like 0,1 or 0-6.`);
  }
  if (last >= qubitCount) throw new Error(`The device has no qubit ${to}; its qubits are 0 to ${qubitCount - 1}.`);
  return range(last - first + 1).map(i => first + i);
}

function parseCounts(text, width, bitOrder) {
  const counts = new Map();
  for (const entry of entriesOf(text.trim())) {
    const { outcome, count } = parseEntry(entry.trim());
    const key = plainBits(outcome, width, bitOrder);
    if (counts.has(key)) throw new Error(`The outcome ${outcome} is repeated.`);
    counts.set(key, Number(count));
  }
  return counts;
}

/** The pairs of a dictionary, or the lines of a table. */
function entriesOf(text) {
  if (text.startsWith('{')) return text.replace(outerBraces, '').split(',');
  return text.replace(tableHeading, '').split(/\s*\n\s*/);
}

function parseEntry(entry) {
  const match = outcomeAndCount.exec(entry);
  if (match) return match.groups;
  const quoted = entry.slice(0, longestQuote);
  throw new Error(`“${quoted}” is not an outcome with a whole count. Write them like {"01": 38} or 01,38.`);
}

/** The raw column needs the keys as the reply writes them, so they are made plain strings of bits here. */
function plainBits(outcome, width, bitOrder) {
  const isHex = /^0x/i.test(outcome);
  if (!isHex) return outcome.replaceAll(' ', '');
  if (bitOrder === 'left') throw new Error('Hexadecimal outcomes have bit 0 rightmost.');
  return BigInt(outcome).toString(2).padStart(width, '0');
}

const likelihoodOf = row => Math.max(row.raw, row.corrected);

function drawMitigated(counts, result) {
  const keys = new Set([...counts.keys(), ...Object.keys(result.probabilities)]);
  const rowOf = key => ({ key, raw: (counts.get(key) ?? 0) / result.shots, corrected: result.probabilities[key] ?? 0 });
  const rows = [...keys].map(rowOf).sort((a, b) => likelihoodOf(b) - likelihoodOf(a));
  const warnings = warningNotes(result.warnings ?? []);
  const facts = [plural(result.shots, 'shot'), `${result.method} method`];
  if (rows.length > shownOutcomes) facts.push(`the likeliest ${shownOutcomes} of ${plural(rows.length, 'outcome')}`);
  show('mitigated', warnings, outcomeTable(rows.slice(0, shownOutcomes)), note(facts.join(' · ')));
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
    const qubits = parseQubits(byId('qubits').value, device.qubitCount);
    const bitOrder = byId('bit-order').value;
    const counts = parseCounts(byId('counts').value, qubits.length, bitOrder);
    const body = { device: device.name, qubits, bitOrder, counts: Object.fromEntries(counts) };
    const result = await api('mitigate', { method: 'POST', body });
    if (turn === pasteTurn) drawMitigated(counts, result);
  } catch (error) {
    if (turn === pasteTurn) show('mitigated', problemNote(error.message));
  }
}
