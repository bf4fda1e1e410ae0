// Named estimates one under another, each with its interval, and with bars behind it if it has any.
import { hasInterval } from '../base/estimates.js';
import { d3, Plot } from '../base/libraries.js';
import { intervalItem, legend } from './legend.js';
import { axis, ink, plot, rejectedLook, symbols, textWidth } from './plot.js';

const sizes = { row: 26, marginTop: 6, marginBottom: 38, marginRight: 16, besideLabels: 36, leastPlot: 96 };

/**
 * A row has a `label` of its own, an estimate's fields and perhaps `isRejected`. `x` is the axis of the values.
 * Each of `bars` is a look with a `label`, and the `field` of a row that holds its length.
 */
export const intervalChart =
  ({ rows, x, rowLabel, estimateLabel, bars = [] }) =>
  ({ width }) => {
    const estimateLook = { label: estimateLabel, colour: ink, symbol: 'circle' };
    const points = rows.map(row => ({ ...row, look: row.isRejected ? rejectedLook : estimateLook }));
    const band = Math.max(sizes.row, sizes.leastPlot / rows.length);
    const barHeight = (sizes.row - 6) / bars.length;
    const bar = ({ field, colour }, place) => {
      const dy = barHeight * (place - (bars.length - 1) / 2);
      return Plot.ruleY(rows, { y: 'label', x1: 0, x2: field, dy, stroke: colour, strokeWidth: barHeight });
    };
    const marginLeft = d3.max(rows, row => textWidth(row.label)) + sizes.besideLabels;
    const { marginTop, marginBottom, marginRight } = sizes;
    const chart = plot({
      width,
      height: band * rows.length + marginTop + marginBottom,
      ...{ marginTop, marginBottom, marginLeft, marginRight },
      x: { ...x, zero: true, tickSpacing: 70 },
      y: axis(rowLabel, { type: 'point', domain: rows.map(row => row.label), tickSize: 0 }),
      color: { type: 'identity' },
      marks: [
        bars.map(bar),
        Plot.ruleX([0], { strokeOpacity: 0.5 }),
        Plot.ruleY(points, { y: 'label', x1: 'lower', x2: 'upper', stroke: row => row.look.colour, strokeWidth: 1.5 }),
        symbols(points, { x: 'value', y: 'label' }),
      ],
    });
    const items = [
      ...bars,
      points.some(point => point.value != null && !point.isRejected) && estimateLook,
      rows.some(hasInterval) && intervalItem(),
      rows.some(row => row.isRejected) && rejectedLook,
    ];
    return [legend(items, width), chart];
  };
