// The parameters, their intervals, and how numbers and times are written.
const parameters = {
  mean: 'Mean combined error',
  preparation: 'Preparation',
  readout0: 'Readout 0→1',
  readout1: 'Readout 1→0',
  spam0: 'Combined 0→1',
  spam1: 'Combined 1→0',
};

const separatedErrors = ['preparation', 'readout0', 'readout1'];
const combinedErrors = ['spam0', 'spam1'];
const stdErrorsIn95 = 1.96;

const range = length => Array.from({ length }, (_, i) => i);
const clamp = (value, least, most) => Math.max(least, Math.min(most, value));
const ascending = values => [...values].sort((a, b) => a - b);

function valueOf(qubit, parameter) {
  if (parameter !== 'mean') return qubit?.[parameter]?.value;
  return qubit?.spam0 && qubit.spam1 ? (qubit.spam0.value + qubit.spam1.value) / 2 : undefined;
}

/** The 95% interval of a quantity that can have either sign, or null if the error is unknown. */
function signedIntervalOf({ value, stdError, lower, upper }) {
  if (lower != null && upper != null) return [lower, upper];
  if (stdError == null) return null;
  const reach = stdErrorsIn95 * stdError;
  return [value - reach, value + reach];
}

/** The same of a rate. */
const intervalOf = estimate => signedIntervalOf(estimate)?.map(end => clamp(end, 0, 1));
const signedIntervalText = (estimate, write) =>
  signedIntervalOf(estimate)?.map(end => write(end)).join(' to ') ?? 'no interval';

const bottomOf = estimate => intervalOf(estimate)?.[0] ?? estimate.value;
const topOf = estimate => intervalOf(estimate)?.[1] ?? estimate.value;
const intervalText = estimate => intervalOf(estimate)?.map(percent).join(' to ');

/** The separated errors where a qubit has them, and otherwise the combined ones. */
function errorsOf(qubit) {
  const names = qubit?.readout0 ? separatedErrors : combinedErrors;
  return names.filter(name => qubit?.[name]);
}

const decimal = (value, digits = 4) => value.toFixed(digits).replace('-', '−');
const percent = value => (value === undefined ? '–' : `${decimal(100 * value, 2)}%`);
const finePercent = value => `${decimal(100 * value, 3)}%`;
const tickLabel = value => `${Number((100 * value).toPrecision(3))}%`.replace('-', '−');
const plural = (count, noun) => `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
const dayOf = time => new Date(time).toLocaleDateString('en-GB', { day: 'numeric', month: 'short', timeZone: 'UTC' });
const dateOf = time => new Date(time).toISOString().slice(0, 10);
const clockOf = time => new Date(time).toISOString().slice(11, 16);
const timeOf = time => `${dayOf(time)} ${new Date(time).getUTCFullYear()}, ${clockOf(time)} UTC`;
const quantile = (values, share) => ascending(values)[Math.round(share * (values.length - 1))];

function median(values) {
  if (values.length === 0) return undefined;
  const sorted = ascending(values);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

function describe(name, estimate) {
  const text = `${parameters[name]} ${percent(estimate.value)}`;
  const interval = intervalText(estimate);
  return interval ? `${text} (${interval})` : text;
}
