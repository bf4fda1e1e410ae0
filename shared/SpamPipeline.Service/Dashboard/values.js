// The parameters, their intervals, and how numbers and times are written.
const parameters = {
  mean: 'Mean combined error',
  preparation: 'Preparation',
  readout0: 'Readout 0→1',
  readout1: 'Readout 1→0',
  spam0: 'Combined 0→1',
  spam1: 'Combined 1→0',
};

function valueOf(qubit, parameter) {
  if (parameter !== 'mean') return qubit?.[parameter]?.value;
  return qubit?.spam0 && qubit.spam1 ? (qubit.spam0.value + qubit.spam1.value) / 2 : undefined;
}

/** The 95% interval, or null if the error is unknown. */
function intervalOf({ value, stdError, lower, upper }) {
  if (lower != null && upper != null) return [lower, upper];
  return stdError == null ? null : [Math.max(0, value - 1.96 * stdError), Math.min(1, value + 1.96 * stdError)];
}

/** The separated errors where a qubit has them, and otherwise the combined ones. */
const errorsOf = qubit => (qubit?.readout0 ? ['preparation', 'readout0', 'readout1'] : ['spam0', 'spam1']).filter(name => qubit?.[name]);

const percent = value => value === undefined ? '–' : `${(100 * value).toFixed(2)}%`;
const tickLabel = value => `${Number((100 * value).toPrecision(3))}%`;
const plural = (count, noun) => `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
const dayOf = time => new Date(time).toLocaleDateString('en-GB', { day: 'numeric', month: 'short', timeZone: 'UTC' });
const clockOf = time => new Date(time).toISOString().slice(11, 16);
const timeOf = time => `${dayOf(time)} ${new Date(time).getUTCFullYear()}, ${clockOf(time)} UTC`;
const quantile = (values, share) => [...values].sort((a, b) => a - b)[Math.round(share * (values.length - 1))];

function median(values) {
  const sorted = [...values].sort((a, b) => a - b);
  return sorted.length ? (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2 : undefined;
}

function describe(name, estimate) {
  const interval = intervalOf(estimate);
  return `${parameters[name]} ${percent(estimate.value)}${interval ? ` (${interval.map(percent).join(' to ')})` : ''}`;
}

/** The largest value, unless a few outliers would flatten all the others. */
const usefulMaximum = values => values.length < 30 ? Math.max(0, ...values) : Math.min(quantile(values, 1), 2 * quantile(values, 0.95)) || quantile(values, 1);

/** Round values from zero to at least the maximum, in at most so many steps. */
function ticksTo(maximum, steps) {
  const rough = Math.max(maximum, 1e-4) / steps;
  const step = [1, 2, 2.5, 5, 10].map(factor => factor * 10 ** Math.floor(Math.log10(rough))).find(size => size >= rough);
  return Array.from({ length: Math.ceil(rough * steps / step - 1e-9) + 1 }, (_, i) => i * step);
}

const gridLines = (ticks, y, left, right) => ticks.map(tick => [
  svg('line', { class: 'grid', x1: left, x2: right, y1: y(tick), y2: y(tick) }),
  svg('text', { x: left - 6, y: y(tick) + 4, 'text-anchor': 'end' }, tickLabel(tick)),
]);
