// The protocols whose chart is a few rates for each qubit.
import { qubitColumn, rateColumn, rateEstimateColumn, textColumn } from '../base/columns.js';
import { errorNames, meanErrorOf, withInterval, withRateInterval } from '../base/estimates.js';
import { html } from '../base/libraries.js';
import { byQubitChart } from '../charts/by-qubit.js';
import { Panel } from '../charts/panel.js';
import { lookAt } from '../charts/plot.js';
import { mostRoomyQubits } from '../device/graph-picture.js';
import { captionOf, qubitResults, rejectionOf, resultColumns } from './results.js';

const quarterTurn = Math.PI / 2;

/** A quantity has a `name`, a `label`, its estimate `of` a result, and its `columns` in the CSV. */
function rate(name, label, estimateOf = result => result[name]) {
  const of = result => withRateInterval(estimateOf(result));
  return { label, of, columns: [rateEstimateColumn(name, label, of)] };
}

function bound(name, label) {
  const of = ({ [name]: { least, most, lower, upper } }) => ({ least: least.value, most: most.value, lower, upper });
  const columnOf = end => rateColumn(`${name}${end}`, label, result => of(result)[end.toLowerCase()]);
  return { label, of, columns: ['Least', 'Most', 'Lower', 'Upper'].map(columnOf) };
}

const mode = (name, label) => rate(`${name}Mean`, label, result => meanErrorOf(result[name]));

/** θ as a share of a quarter turn. */
function overRotationOf({ theta }) {
  const { value, stdError, lower, upper } = withInterval(theta);
  const known = Object.entries({ value, stdError, lower, upper }).filter(([, angle]) => angle != null);
  return Object.fromEntries(known.map(([name, angle]) => [name, angle / quarterTurn]));
}

function ratesPanel({ protocol, title, label, quantities, intervalLabel, note, columns = [] }) {
  const series = quantities.map((quantity, place) => ({ ...quantity, ...lookAt(place) }));
  const allColumns = [qubitColumn, ...columns, ...quantities.flatMap(each => each.columns), ...resultColumns];

  function pointsOf(result) {
    const { qubit, isRejected } = result;
    return series
      .filter(each => each.of(result))
      .map(each => ({ ...each.of(result), series: each, qubit, isRejected }));
  }

  function RatesPanel({ view, results }) {
    const points = results.flatMap(pointsOf);
    const drawn = series.filter(each => points.some(point => point.series === each));
    return html`
      <${Panel} id=${protocol} title=${title} device=${view.device} isWide=${results.length > mostRoomyQubits}
        caption=${captionOf(results)} warnings=${[rejectionOf(results)]} notes=${[note]}
        chart=${byQubitChart({ label, series: drawn, points, intervalLabel })}
        table=${{ columns: allColumns, rows: results }} />`;
  }

  return { protocol, resultsOf: view => qubitResults(view, protocol), Component: RatesPanel };
}

export const repeat = ratesPanel({
  protocol: 'repeat',
  title: 'Repeated reads',
  label: 'Probability',
  quantities: [
    rate('preparation', errorNames.preparation),
    rate('leaked', errorNames.leaked),
    rate('excitation', 'Excitation per read'),
  ],
});

export const bounds = ratesPanel({
  protocol: 'bounds',
  title: 'Bounds',
  label: 'Error',
  quantities: [bound('preparation', errorNames.preparation), bound('readout', 'Mean readout error')],
  intervalLabel: 'Widened by shot noise, 95%',
  note: 'An error can lie anywhere in its thick bar: the middle is no likelier than the ends.',
});

export const cooling = ratesPanel({
  protocol: 'cooling',
  title: 'Cooling',
  label: errorNames.preparation,
  columns: [textColumn('ancilla')],
  quantities: [rate('preparation', 'Before cooling'), rate('cooled', 'After cooling')],
  intervalLabel: '95% interval, with gate noise',
});

export const parallel = ratesPanel({
  protocol: 'parallel',
  title: 'Together and alone',
  label: errorNames.mean,
  quantities: [mode('together', 'All at once'), mode('grouped', 'In groups'), mode('alone', 'One by one')],
  note: 'The modes differ in which other qubits were driven and measured at the same time.',
});

export const pingpong = ratesPanel({
  protocol: 'pingpong',
  title: 'Ping-pong',
  label: 'Over-rotation',
  quantities: [rate('overRotation', 'θ as a share of a quarter turn', overRotationOf)],
  note: 'A pulse above zero turns too far, and one below turns too little.',
});
