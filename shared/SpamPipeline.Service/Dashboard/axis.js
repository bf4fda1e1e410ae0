// The axis of error rates that the charts share.
const axisWidth = 44;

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

function gridLines(ticks, y, right) {
  return ticks.map(tick => [
    svg('line', { class: 'grid', x1: axisWidth, x2: right, y1: y(tick), y2: y(tick) }),
    svg('text', { x: axisWidth - 6, y: y(tick) + 4, 'text-anchor': 'end' }, tickLabel(tick)),
  ]);
}
