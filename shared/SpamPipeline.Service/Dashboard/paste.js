// The form that shows pasted counts beside their mitigated distribution.
const shownOutcomes = 16;

function parseQubits(text, count) {
  return text.replace(/[[\]]/g, '').trim().split(/[\s,]+/).flatMap(part => {
    const [, from, to = from] = /^(\d+)(?:-(\d+))?$/.exec(part) ?? [];
    if (from === undefined || Number(to) < Number(from)) throw new Error(`“${part}” is not a qubit or a range. Write them like 0,1 or 0-6.`);
    if (Number(to) >= count) throw new Error(`The device has no qubit ${to}; its qubits are 0 to ${count - 1}.`);
    return Array.from({ length: to - from + 1 }, (_, i) => Number(from) + i);
  });
}

/** The raw column needs the keys as the reply writes them, so they are made plain strings of bits here. */
function parseCounts(text, width, bitOrder) {
  const entries = text.trim().startsWith('{')
    ? text.trim().replace(/^\{|,?\s*\}$/g, '').split(',')
    : text.trim().replace(/^"?outcome"?\W+count"?\s*/i, '').split(/\s*\n\s*/);
  const counts = new Map();
  for (const entry of entries) {
    const [, written, count] = /^["']?(0x[\da-f]+|[01][01 ]*)["']?\s*[:,;\t]\s*(\d+)$/i.exec(entry.trim()) ?? [];
    if (!written) throw new Error(`“${entry.trim().slice(0, 60)}” is not an outcome with a whole count. Write them like {"01": 38} or 01,38.`);
    const isHex = /^0x/i.test(written);
    if (isHex && bitOrder === 'left') throw new Error('Hexadecimal outcomes have bit 0 rightmost.');
    const key = isHex ? BigInt(written).toString(2).padStart(width, '0') : written.replaceAll(' ', '');
    if (counts.has(key)) throw new Error(`The outcome ${written} is repeated.`);
    counts.set(key, Number(count));
  }
  return counts;
}

function drawMitigated(counts, result) {
  const rows = [...new Set([...counts.keys(), ...Object.keys(result.probabilities)])]
    .map(key => ({ key, raw: (counts.get(key) ?? 0) / result.shots, corrected: result.probabilities[key] ?? 0 }))
    .sort((a, b) => Math.max(b.raw, b.corrected) - Math.max(a.raw, a.corrected));
  const largest = Math.max(rows[0].raw, rows[0].corrected);
  const cell = (row, column) => html('td', { class: column }, html('span', {}, percent(row[column])),
    svg('svg', { 'aria-hidden': true }, svg('rect', { width: `${100 * row[column] / largest}%`, height: 10, rx: 2 })));
  show('mitigated',
    (result.warnings ?? []).map(warning => html('p', { class: 'warning' }, warning.message)),
    html('table', {},
      html('thead', {}, html('tr', {}, ['Outcome', 'Raw', 'Mitigated'].map(title => html('th', { scope: 'col' }, title)))),
      html('tbody', {}, rows.slice(0, shownOutcomes).map(row => html('tr', {}, html('th', { class: 'key', scope: 'row' }, row.key), cell(row, 'raw'), cell(row, 'corrected'))))),
    note(`${plural(result.shots, 'shot')} · ${result.method} method${rows.length > shownOutcomes ? ` · the likeliest ${shownOutcomes} of ${plural(rows.length, 'outcome')}` : ''}`));
}

let pasteTurn = 0;

function clearMitigated() {
  pasteTurn++;
  show('mitigated', note('Paste a circuit’s counts to see raw beside mitigated.'));
}

async function mitigatePasted(device) {
  const turn = ++pasteTurn;
  try {
    const [qubits, bitOrder] = [parseQubits(byId('qubits').value, device.qubitCount), byId('bit-order').value];
    const counts = parseCounts(byId('counts').value, qubits.length, bitOrder);
    const result = await api('mitigate', { method: 'POST', body: { device: device.name, qubits, bitOrder, counts: Object.fromEntries(counts) } });
    if (turn === pasteTurn) drawMitigated(counts, result);
  } catch (error) {
    if (turn === pasteTurn) show('mitigated', html('p', { class: 'problem' }, error.message));
  }
}
