// The ticks and labels that the charts share.
const axisWidth = 44;
const characterWidth = 7;

/** From an axis to the end of a label beside it, and to the baseline of one below; from a line to centred text's. */
const labelOffsets = { beside: 6, below: 15, centring: 4 };

const sideLabel = (axisAt, y, text) =>
  svg('text', { x: axisAt - labelOffsets.beside, y: y + labelOffsets.centring, 'text-anchor': 'end' }, text);

/** The largest value, unless a few outliers would flatten all the others. */
function usefulMaximum(values) {
  const leastForOutliers = 30;
  if (values.length < leastForOutliers) return Math.max(0, ...values);
  const largest = quantile(values, 1);
  const outlierLimit = 2 * quantile(values, 0.95);
  return Math.min(largest, outlierLimit) || largest;
}

/** Round values from zero to at least the maximum, in at most so many steps. */
function ticksTo(maximum, steps) {
  const shortestAxis = 1e-4;
  const roundingError = 1e-9;
  const roughStep = Math.max(maximum, shortestAxis) / steps;
  const decade = 10 ** Math.floor(Math.log10(roughStep));
  const roundSteps = [1, 2, 2.5, 5, 10].map(factor => factor * decade);
  const step = roundSteps.find(size => size >= roughStep);
  const stepCount = Math.ceil((roughStep * steps) / step - roundingError);
  return range(stepCount + 1).map(i => i * step);
}

/** Round values that span the given ones, in about so many steps. */
function ticksAround(values, steps) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const [, step] = ticksTo(most - least, steps);
  const first = Math.floor(least / step);
  const stepCount = Math.max(1, Math.ceil(most / step) - first);
  return range(stepCount + 1).map(i => (first + i) * step);
}

/** As many steps as leave each label room. */
function stepsAcross(width) {
  const labelRoom = 75;
  return clamp(Math.floor(width / labelRoom), 2, 6);
}

function gridLines(ticks, y, right) {
  return ticks.map(tick => [
    svg('line', { class: 'grid', x1: axisWidth, x2: right, y1: y(tick), y2: y(tick) }),
    sideLabel(axisWidth, y(tick), tickLabel(tick)),
  ]);
}
