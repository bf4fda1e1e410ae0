// One qubit's errors over time, with their bands and its alerts.
import { qubitColumn, rateEstimateColumn, textColumn } from '../base/columns.js';
import { allErrors, estimateText, hasInterval, withRateInterval } from '../base/estimates.js';
import { percent, timeOf } from '../base/format.js';
import { d3, Plot } from '../base/libraries.js';
import { legend } from '../charts/legend.js';
import { alertColours, axis, grey, percentAxis, plot } from '../charts/plot.js';
import { alertText } from './alerts.js';
import { errorLooks } from './errors.js';
import { isSimulated, originColumns, originsOfError } from './origin.js';
import { isOpen } from './view.js';

const sizes = { strip: 104, timeAxis: 46, marginLeft: 60, marginRight: 20, marginTop: 24, marginBottom: 6 };
const mostRoomyPoints = 60;
const mostDaysWithHours = 6;

/** One point for each measurement, oldest first: a value that was carried forward keeps its own time. */
function seriesOf(view, readings, name) {
  function pointOf(reading) {
    const origins = originsOfError(view, reading, name);
    const origin = { ...(origins.find(isSimulated) ?? origins[0]), measuredAt: origins[0].measuredAt };
    const time = new Date(origin.measuredAt);
    return { ...withRateInterval(reading[name]), qubit: reading.qubit, name, origin, time };
  }

  const points = readings.filter(reading => reading[name]).map(pointOf);
  const newestOfEachTime = d3.groups(points, point => point.time).map(([, [newest]]) => newest);
  return d3.sort(newestOfEachTime, point => point.time);
}

export const historyOf = (view, readings) => allErrors.flatMap(name => seriesOf(view, readings, name));

export const historyColumns = [
  qubitColumn,
  textColumn('error', 'Error', point => point.name),
  rateEstimateColumn('value', 'Value', point => point),
  ...originColumns,
];

function timeAxis(times, isShown) {
  const [first, last] = d3.extent(times);
  const domain = last > first ? [first, last] : [d3.utcHour.offset(first, -1), d3.utcHour.offset(last, 1)];
  const isShort = d3.utcDay.count(first, last) <= mostDaysWithHours;
  const tickFormat = d3.utcFormat(isShort ? '%H:%M\n%-d %b' : '%-d %b\n%Y');
  const shown = axis('Time of measurement (UTC)', { tickFormat, tickSpacing: 90 });
  return { type: 'utc', domain, inset: 8, ...(isShown ? shown : { axis: null }) };
}

function strip({ width, times, alerts }, points, isLast) {
  const { label, colour } = errorLooks[points[0].name];
  const title = point => `${timeOf(point.time)}, ${point.origin.source}: ${estimateText(point, percent)}`;
  const dot = { x: 'time', y: 'value', r: points.length > mostRoomyPoints ? 1.5 : 3, title };
  const banded = points.filter(hasInterval);
  const band = { x: 'time', y1: 'lower', y2: 'upper', className: 'band' };
  const alertMark = { x: 'time', stroke: alert => alertColours[alert.severity], title: alertText };
  const marginBottom = sizes.marginBottom + (isLast ? sizes.timeAxis : 0);
  const { marginLeft, marginRight, marginTop } = sizes;
  return plot({
    width,
    height: sizes.strip + marginBottom,
    ...{ marginLeft, marginRight, marginTop, marginBottom },
    x: timeAxis(times, isLast),
    y: percentAxis('Error', { zero: true, ticks: 3 }),
    color: { type: 'identity' },
    marks: [
      Plot.text([label], { frameAnchor: 'top-left', dy: -18, fontWeight: 'bold' }),
      banded.length > 1
        ? Plot.areaY(points, { ...band, fill: colour, fillOpacity: 0.22 })
        : Plot.ruleX(banded, { ...band, stroke: colour, strokeOpacity: 0.22, strokeWidth: 12 }),
      Plot.ruleX(alerts.filter(isOpen), { ...alertMark, strokeWidth: 2, className: 'alert-mark' }),
      Plot.ruleX(
        alerts.filter(alert => !isOpen(alert)),
        { ...alertMark, stroke: grey, strokeDasharray: '4 3' },
      ),
      Plot.line(points, { x: 'time', y: 'value', stroke: colour }),
      Plot.dot(
        points.filter(point => isSimulated(point.origin)),
        { ...dot, stroke: colour },
      ),
      Plot.dot(
        points.filter(point => !isSimulated(point.origin)),
        { ...dot, fill: colour },
      ),
    ],
  });
}

function legendItems(points, alerts) {
  const severities = new Set(alerts.filter(isOpen).map(alert => alert.severity));
  const ofAlert = severity => ({ label: `Open ${severity} alert`, colour: alertColours[severity], isLine: true });
  const simulated = { label: 'Simulated', colour: grey, symbol: 'circle', isHollow: true };
  return [
    points.some(hasInterval) && { label: '95% interval', colour: `${grey}66`, symbol: 'square' },
    points.some(point => isSimulated(point.origin)) && simulated,
    ...[...severities].map(ofAlert),
    !alerts.every(isOpen) && { label: 'Resolved alert', colour: grey, isLine: true },
  ];
}

/** One strip for each error among the points. */
export const historyChart =
  (points, alertsOfQubit) =>
  ({ width }) => {
    const first = d3.min(points, point => point.time);
    const dated = alertsOfQubit.map(alert => ({ ...alert, time: new Date(alert.measuredAt) }));
    const alerts = dated.filter(alert => alert.time >= first);
    const shared = { width, alerts, times: [...points, ...alerts].map(mark => mark.time) };
    const series = [...d3.group(points, point => point.name).values()];
    return [series.map(own => strip(shared, own, own === series.at(-1))), legend(legendItems(points, alerts), width)];
  };
