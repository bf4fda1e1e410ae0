// What a mitigated result rests on, for its captions and for each row of its files.
import { rateEstimateColumn, savedOnly, textColumn, timeColumn } from '../base/columns.js';
import { estimateText, withRateInterval } from '../base/estimates.js';
import { bitOrderText, joined, percent, plural, quoted } from '../base/format.js';
import { d3 } from '../base/libraries.js';
import { isSimulated, originWords } from '../device/origin.js';

/** The keys hold only the bits that have a qubit. */
export const keptQubits = ({ result }) => result.input.qubits.filter(qubit => qubit !== null);

export function readingText({ result: { input } }) {
  const name = input.name ? `${quoted(input.name)} ` : '';
  return joined(
    `Read ${name}as ${input.dialect}`,
    plural(input.shots, 'shot'),
    bitOrderText(input.qubits, input.bitOrder),
  );
}

const keptText = ({ result: { kept }, conditions }) =>
  kept && `With ${conditions}, ${estimateText(withRateInterval(kept), percent)} of them are kept`;

export const captionOf = (answer, qubitsText) => [
  qubitsText,
  plural(answer.result.shots, 'shot'),
  keptText(answer),
  `Method ${answer.result.method}`,
  answer.hasReference && 'Readout errors from the reference',
  answer.origins.length > 0 && `Calibration ${answer.result.calibration.id}: ${originWords(answer.origins)}`,
];

export function basisColumns({ result, origins, warnings, keyOrder, conditions, hasReference }, qubits) {
  const constant = (name, value, kind = textColumn) => savedOnly(kind(name, '', () => value));
  const codes = new Set(warnings.map(warning => warning.code).filter(Boolean));
  const [oldest, newest] = d3.extent(origins, origin => Date.parse(origin.measuredAt));
  return [
    constant('qubits', qubits.map(qubit => qubit ?? '_').join(' ')),
    constant('bitOrder', keyOrder),
    constant('shots', result.shots),
    constant('conditions', conditions),
    constant('kept', result.kept, rateEstimateColumn),
    constant('method', result.method),
    constant('reference', hasReference),
    constant('calibration', origins.length > 0 ? result.calibration.id : undefined),
    constant('measuredAt', newest, timeColumn),
    constant('oldestMeasuredAt', oldest, timeColumn),
    constant('source', [...new Set(origins.map(origin => origin.source))].join('; ')),
    constant('simulated', origins.some(isSimulated)),
    constant('warnings', [...codes].join(' ')),
  ];
}

/** What would narrow these expectations' intervals, each said once. */
export function adviceOn(expectations) {
  const textOf = ({ dominant, advice }) => `To narrow an interval whose largest part is “${dominant}”: ${advice}`;
  return [...new Set(expectations.map(textOf))];
}
