// The couplers with the worst errors. The coupling graph can be coloured by them all.
import { groupColumn, rateEstimateColumn, textColumn } from '../base/columns.js';
import { errorNames, withRateInterval } from '../base/estimates.js';
import { percent, plural } from '../base/format.js';
import { d3, html } from '../base/libraries.js';
import { intervalChart } from '../charts/intervals.js';
import { Panel } from '../charts/panel.js';
import { percentAxis } from '../charts/plot.js';
import { couplerOrigin } from '../device/graph-model.js';
import { isRejected } from '../device/view.js';
import { originOfAll, resultColumns } from './results.js';

const shownCouplers = 10;
const columns = [groupColumn, textColumn('status'), rateEstimateColumn('error'), ...resultColumns];

function resultsOf(view) {
  const restsOnRejectedFit = (qubit, other) =>
    view.qubits.get(qubit)?.separate?.ancilla === other && isRejected(view, 'separate', [qubit]);
  const resultOf = ({ qubits: [a, b], ...coupler }) => ({
    ...coupler,
    qubits: [a, b],
    origin: couplerOrigin(view, coupler),
    isRejected: restsOnRejectedFit(a, b) || restsOnRejectedFit(b, a),
  });
  const measured = (view.calibration.couplers ?? []).filter(coupler => coupler.error);
  return d3.sort(measured.map(resultOf), coupler => -coupler.error.value);
}

function Couplers({ view, results }) {
  const shown = results.slice(0, shownCouplers);
  const rows = shown.map(({ qubits, status, error, isRejected }) => ({
    label: `${qubits.join('–')}${status === 'broken' ? ' broken' : ''}`,
    ...withRateInterval(error),
    isRejected,
  }));
  const all = plural(results.length, 'coupler');
  const which = results.length > shown.length ? `The worst ${shown.length} of ${all}` : all;
  const median = percent(d3.median(results, coupler => coupler.error.value));
  const chart = intervalChart({
    rows,
    x: percentAxis(errorNames.coupler),
    rowLabel: 'Qubits',
    estimateLabel: 'Estimate',
  });
  return html`
    <${Panel} id="couplers" title="Coupler errors" device=${view.device} caption=${[which, originOfAll(shown)]}
      chart=${chart} table=${{ columns, rows: results }}
      notes=${[`The error is a twirled CNOT’s, whose noise is taken to be depolarizing. The median is ${median}.`]} />`;
}

export const couplers = { protocol: 'separate', resultsOf, Component: Couplers };
