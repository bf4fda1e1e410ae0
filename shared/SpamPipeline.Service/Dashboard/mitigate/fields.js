// The options of a mitigation. Each label holds the name by which the service's messages advise it.
import { bitOrderField, timeField } from '../base/form.js';

const named = (name, words, rest) => ({ name, label: `${words} (${name})`, ...rest });
const optionsOf = values => ({ '': 'Default', ...Object.fromEntries(values.map(value => [value, value])) });
const choice = (name, words, values) => named(name, words, { options: optionsOf(values) });
const truth = (name, words) => ({ ...choice(name, words, ['true', 'false']), kind: 'truth' });
const number = (name, words) => named(name, words, { kind: 'number' });

export const mainFields = [
  {
    name: 'counts',
    label: 'Counts, shots or a provider’s result, as JSON, printed text or a table',
    kind: 'lines',
    hint: '{"00": 480, "01": 38, "10": 37, "11": 445}',
  },
  { name: 'qubits', label: 'Qubits, from bit 0', hint: '0-6, or {0: 3, 1: 5}' },
  bitOrderField,
  { name: 'observables', label: 'Observables, between semicolons', hint: 'ZZ; Z[0] - Z[1]' },
  { name: 'estimator', label: 'Estimator', options: optionsOf(['auto', 'inverse', 'mixture']) },
];

export const moreFields = [
  number('shots', 'The number of shots'),
  choice('radix', 'What the keys are', ['binary', 'decimal', 'hex', 'eigenvalue']),
  number('circuit', 'Which of several, from 0'),
  named('registers', 'Which to read, from bit 0', { hint: 'c, meas' }),
  named('widths', 'The bits of a tuple’s numbers', { hint: '2, 1' }),
  named('marginals', 'Bits to keep', { hint: '0, 1; 4-6' }),
  named('postselect', 'Keep these true values of bits', { hint: '0=1, 3=0' }),
  named('conserve', 'Keep these numbers of ones', { hint: '0-3=2; 4-7=2' }),
  truth('distribution', 'Find every outcome'),
  choice('method', 'What to remove', ['readout', 'combined', 'separate', 'pauli']),
  number('depth', 'Layers, for pauli'),
  choice('spam', 'SPAM factors, for pauli', ['averaged', 'input']),
  truth('correlations', 'Use the clusters'),
  number('drift', 'How far errors moved'),
  timeField('at', 'The counts’ time'),
  named('calibrationId', 'Another calibration'),
  truth('twirled', 'Twirled, and the flips undone'),
  named('twirls', 'In place of counts, each mask’s', { kind: 'lines', hint: '[{"mask": "01", "counts": {…}}]' }),
  named('reference', 'The empty circuit’s twirled counts', { kind: 'lines' }),
  named('steering', 'Reads that steered the circuit', { isWide: true, hint: '[{"qubit": 3, "bit": 0}]' }),
  named('flipped', 'Circuits with an X first', { kind: 'lines', hint: '[{"qubits": [3], "counts": {…}}]' }),
];
