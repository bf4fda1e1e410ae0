// Estimates, their intervals, and the one name that each error has on the page.
const stdErrorsIn95 = 1.96;

export const errorNames = {
  mean: 'Mean combined error',
  preparation: 'Preparation error',
  readout0: 'Readout error 0→1',
  readout1: 'Readout error 1→0',
  spam0: 'Combined error 0→1',
  spam1: 'Combined error 1→0',
  leaked: 'Leaked start',
  coupler: 'Coupler error',
};

export const separatedErrors = ['preparation', 'readout0', 'readout1'];
export const combinedErrors = ['spam0', 'spam1'];
export const allErrors = [...separatedErrors, ...combinedErrors];

export const noiseOf = stdError => stdErrorsIn95 * stdError;

/** Gives an estimate the ends of its 95% interval, if its error is known and it has none of its own. */
export function withInterval(estimate) {
  if (estimate?.stdError == null || estimate.lower != null) return estimate;
  const { value, stdError } = estimate;
  return { ...estimate, lower: value - noiseOf(stdError), upper: value + noiseOf(stdError) };
}

/** The same for a probability, whose interval stays between 0 and 1. */
export function withRateInterval(estimate) {
  const whole = withInterval(estimate);
  if (whole === estimate) return estimate;
  return { ...whole, lower: Math.max(0, whole.lower), upper: Math.min(1, whole.upper) };
}

export const hasInterval = estimate => estimate.lower != null && estimate.upper != null;

export const intervalText = (estimate, write) =>
  hasInterval(estimate) ? `${write(estimate.lower)} to ${write(estimate.upper)}` : 'no interval';

export const estimateText = (estimate, write) => `${write(estimate.value)} (${intervalText(estimate, write)})`;

/** The mean of the two combined errors, whose shot noise is independent. */
export function meanErrorOf({ spam0, spam1 }) {
  if (!spam0 || !spam1) return undefined;
  const isKnown = spam0.stdError != null && spam1.stdError != null;
  const stdError = isKnown ? Math.hypot(spam0.stdError, spam1.stdError) / 2 : undefined;
  return { value: (spam0.value + spam1.value) / 2, stdError };
}

/** The separated errors where a qubit has them, and otherwise the combined ones. */
export const errorsOf = qubit => (qubit?.readout0 ? separatedErrors : combinedErrors).filter(name => qubit?.[name]);
