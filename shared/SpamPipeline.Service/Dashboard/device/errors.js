// Each qubit's errors side by side.
import { allErrors, errorNames, errorsOf, withRateInterval } from '../base/estimates.js';
import { qubitsText } from '../base/format.js';
import { html } from '../base/libraries.js';
import { byQubitChart } from '../charts/by-qubit.js';
import { Panel } from '../charts/panel.js';
import { lookAt } from '../charts/plot.js';
import { originsOfError, originText } from './origin.js';
import { qubitTable } from './qubits.js';
import { isSplitRejected, livingQubits } from './view.js';

/** An error looks the same in every chart. */
export const errorLooks = Object.fromEntries(
  allErrors.map((name, place) => [name, { ...lookAt(place), label: errorNames[name] }]),
);

function pointsOf(view, measured) {
  return errorsOf(measured).map(name => ({
    qubit: measured.qubit,
    series: errorLooks[name],
    ...withRateInterval(measured[name]),
    isRejected: isSplitRejected(view, measured),
    origins: originsOfError(view, measured, name),
  }));
}

export function Errors({ view }) {
  const points = livingQubits(view).flatMap(measured => pointsOf(view, measured));
  if (points.length === 0) return null;
  const series = Object.values(errorLooks).filter(look => points.some(point => point.series === look));
  const dead = [...view.dead];
  const qubits = qubitsText([...points.map(point => point.qubit), ...dead]);
  return html`
    <${Panel} id="errors" title="Errors by qubit" isWide device=${view.device} table=${qubitTable(view)}
      caption=${[qubits, originText(points.flatMap(point => point.origins))]}
      chart=${byQubitChart({ label: 'Error', series, points, dead })} />`;
}
