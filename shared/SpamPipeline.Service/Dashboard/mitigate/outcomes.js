// The likeliest outcomes, raw beside mitigated.
import { estimateColumn, keyColumn, rateColumn, savedOnly, textColumn, wholeColumn } from '../base/columns.js';
import { bitOrderText, percent, plural, qubitsText } from '../base/format.js';
import { d3, html } from '../base/libraries.js';
import { messagesOf } from '../base/notices.js';
import { note } from '../base/parts.js';
import { Table } from '../base/table.js';
import { intervalChart } from '../charts/intervals.js';
import { Panel } from '../charts/panel.js';
import { percentAxis } from '../charts/plot.js';
import { shownOutcomes } from './answer.js';
import { adviceOn, basisColumns, captionOf, keptQubits } from './basis.js';

const longestLabel = 16;
const bitsAtEachEnd = 5;
const mostNamedFlips = 2;
const bars = [
  { field: 'raw', label: 'Raw', colour: '#aab3c0', symbol: 'square' },
  { field: 'mitigated', label: 'Mitigated', colour: '#56a8e0', symbol: 'square' },
];
const reading =
  'Mitigated is a true distribution, which is biased and has no error bar. The unbiased estimate can be ' +
  'negative; its interval holds the noise of the shots and of the calibration, drift, and what is not known of δ_SP.';

const isWide = ({ key }) => key.length > longestLabel;

function differingQubits(a, b, qubitsAsWritten) {
  const [first, second] = [a, b].map(({ key }) => key.replaceAll(' ', ''));
  return qubitsAsWritten.filter((_, place) => first[place] !== second[place]);
}

/** A wide outcome is named by its rank, and by how it differs from a likelier one if that takes few words. */
function labelOf(outcome, outcomes, qubitsAsWritten) {
  const { key, rank } = outcome;
  if (!isWide(outcome)) return key;
  const distanceTo = other => differingQubits(outcome, other, qubitsAsWritten).length;
  const nearest = d3.least(outcomes.slice(0, rank - 1), distanceTo);
  const isNear = nearest && distanceTo(nearest) <= mostNamedFlips;
  if (!isNear) return `#${rank}: ${key.slice(0, bitsAtEachEnd)}…${key.slice(-bitsAtEachEnd)}`;
  const flipped = qubitsText(differingQubits(outcome, nearest, qubitsAsWritten));
  return `#${rank}: #${nearest.rank} but ${flipped.toLowerCase()}`;
}

export function Outcomes({ device, answer }) {
  const { result, keyOrder } = answer;
  const outcomes = answer.outcomes.map((outcome, place) => ({ ...outcome, rank: place + 1 }));
  const shown = outcomes.slice(0, shownOutcomes);
  const qubits = keptQubits(answer);
  const qubitsAsWritten = keyOrder === 'left' ? qubits : qubits.toReversed();
  const rank = wholeColumn('rank', '#');
  const columns = [
    keyColumn('outcome', 'Outcome', row => row.key),
    shown.some(isWide) ? rank : savedOnly(rank),
    rateColumn('raw', 'Raw'),
    rateColumn('mitigated', 'Mitigated'),
    estimateColumn('unbiased', 'Unbiased', undefined, percent),
    savedOnly(rateColumn('driftError', '', row => row.unbiased?.driftError)),
    savedOnly(textColumn('dominant', '', row => row.unbiased?.dominant)),
    savedOnly(textColumn('estimator', '', () => result.estimator)),
    ...basisColumns(answer, qubits),
  ];
  const rows = shown.map(outcome => ({
    ...outcome.unbiased,
    raw: outcome.raw,
    mitigated: outcome.mitigated,
    label: labelOf(outcome, shown, qubitsAsWritten),
  }));
  const x = percentAxis('Probability');
  const notes = [
    outcomes.length > shown.length &&
      `These are the likeliest ${shown.length} of ${plural(outcomes.length, 'outcome')}.`,
    result.kept && 'Raw is the share of all the shots, before the conditions.',
    result.estimatorReason,
    reading,
  ];
  return html`
    <${Panel} id="outcomes" title="Mitigated outcomes" device=${device} notes=${notes}
      caption=${[...captionOf(answer, bitOrderText(qubits, keyOrder)), `Estimator ${result.estimator}`]}
      chart=${intervalChart({ rows, bars, x, rowLabel: 'Outcome', estimateLabel: 'Unbiased estimate' })}
      footnotes=${[
        ...messagesOf(answer.warnings).map(text => `Warning: ${text}`),
        ...shown.filter(isWide).map(outcome => `#${outcome.rank} is ${outcome.key}`),
      ]}
      table=${{ columns, rows: outcomes }}>
      <${Table} table=${{ columns, rows: shown }} label="Outcomes" />
      ${adviceOn(shown.flatMap(outcome => outcome.unbiased ?? [])).map(note)}
    <//>`;
}
