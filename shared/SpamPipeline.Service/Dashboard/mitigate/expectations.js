// The observables and marginals that were asked for.
import { estimateColumn, keyColumn, numberColumn, rateColumn, savedOnly, textColumn } from '../base/columns.js';
import { bitOrderText, percent } from '../base/format.js';
import { html } from '../base/libraries.js';
import { Table } from '../base/table.js';
import { Panel } from '../charts/panel.js';
import { adviceOn, basisColumns, captionOf } from './basis.js';

export function Expectations({ device, answer }) {
  const { expectations: rows, input } = answer.result;
  const columns = [
    keyColumn('observable', 'Observable'),
    numberColumn('raw', 'Raw'),
    estimateColumn('unbiased', 'Mitigated', row => row),
    numberColumn('stdError', 'Standard error'),
    numberColumn('driftError', 'Drift error'),
    textColumn('dominant', 'Largest part'),
    savedOnly(textColumn('advice')),
    ...basisColumns(answer, input.qubits),
  ];
  return html`
    <${Panel} id="expectations" title="Observables" isWide device=${device} table=${{ columns, rows }}
      caption=${captionOf(answer, bitOrderText(input.qubits, answer.keyOrder))}
      notes=${['Publish the interval. The standard error is only its statistical part.', ...adviceOn(rows)]}>
      <${Table} table=${{ columns, rows }} label="Observables" />
    <//>`;
}

export function Marginal({ id, device, answer, marginal }) {
  const { qubits, bits, probabilities, quasiProbabilities, stdErrors, driftErrors, lower, upper } = marginal;
  const estimateOf = key => ({
    value: quasiProbabilities[key],
    stdError: stdErrors[key],
    lower: lower[key],
    upper: upper[key],
  });
  const columns = [
    keyColumn('outcome', 'Outcome', row => row.key),
    rateColumn('mitigated', 'Mitigated', ({ key }) => probabilities[key] ?? 0),
    estimateColumn('unbiased', 'Unbiased', ({ key }) => estimateOf(key), percent),
    rateColumn('driftError', 'Drift error', ({ key }) => driftErrors[key]),
    ...basisColumns(answer, qubits),
  ];
  const table = {
    columns,
    rows: Object.keys(quasiProbabilities)
      .sort()
      .map(key => ({ key })),
  };
  const title = `Marginal of bits ${bits.join(', ')}`;
  return html`
    <${Panel} id=${id} title=${title} device=${device} table=${table}
      caption=${captionOf(answer, bitOrderText(qubits, answer.keyOrder))}>
      <${Table} table=${table} label=${title} />
    <//>`;
}
