// Which qubits to avoid: every qubit with what is wrong with it, the worst first.
import { qubitColumn, rateEstimateColumn, savedOnly, textColumn, timeColumn } from '../base/columns.js';
import { allErrors, errorNames, meanErrorOf } from '../base/estimates.js';
import { capitalized, percentTick, qubitsText } from '../base/format.js';
import { d3, html } from '../base/libraries.js';
import { badge } from '../base/parts.js';
import { Table } from '../base/table.js';
import { Panel } from '../charts/panel.js';
import { originColumns, originsOfError, originText } from './origin.js';
import { edgeKey, hasUncalibratedGates, isSplitRejected, openAlertsOn } from './view.js';

/** The mean combined error above which mitigation warns of a poor qubit. */
const poorError = 0.1;

/** From the worst. */
const verdicts = [
  { name: 'avoid: critical', look: 'critical' },
  { name: 'avoid', look: 'bad' },
  { name: 'caution', look: 'attention' },
  { name: 'not measured', look: '' },
  { name: 'ok', look: '' },
];
const [critical, avoid, caution, unmeasured, ok] = verdicts;

function couplerFaults(view, qubit) {
  const own = view.edges.filter(edge => edge.includes(qubit));
  const broken = own.filter(edge => view.brokenEdges.has(edgeKey(edge)));
  if (broken.length === 0) return [];
  const verdict = broken.length === own.length ? avoid : caution;
  return [{ verdict, why: `broken coupler ${broken.map(edge => edge.join('–')).join(' and ')}` }];
}

function faultsOf(view, qubit, mean, isRejected) {
  const ofAlert = ({ severity, kind }) => ({
    verdict: severity === 'critical' ? critical : caution,
    why: `${severity} alert (${kind})`,
  });
  const isDead = view.dead.has(qubit);
  const isCorrelated = view.calibration?.clusters?.some(cluster => cluster.qubits.includes(qubit));
  return [
    ...openAlertsOn(view, qubit)
      .filter(alert => alert.severity !== 'info')
      .map(ofAlert),
    isDead && { verdict: avoid, why: 'dead' },
    !isDead && mean?.value > poorError && { verdict: avoid, why: `mean error over ${percentTick(poorError)}%` },
    hasUncalibratedGates(view, qubit) && { verdict: avoid, why: 'uncalibrated gates' },
    ...couplerFaults(view, qubit),
    isCorrelated && { verdict: caution, why: 'correlated readout' },
    isRejected && { verdict: caution, why: 'rejected fit of its preparation and readout errors' },
  ].filter(Boolean);
}

function rowOf(view, qubit) {
  const measured = view.qubits.get(qubit) ?? {};
  const mean = meanErrorOf(measured);
  const isRejected = isSplitRejected(view, measured);
  const faults = faultsOf(view, qubit, mean, isRejected);
  const found = [...faults.map(fault => fault.verdict), mean ? ok : unmeasured];
  return {
    ...measured,
    id: qubit,
    qubit,
    mean,
    fit: measured.readout0 && (isRejected ? 'rejected' : 'ok'),
    verdict: verdicts.find(verdict => found.includes(verdict)),
    why: capitalized([...new Set(faults.map(fault => fault.why))].join(', ')) || undefined,
    origin: mean && originsOfError(view, measured, 'mean')[0],
    preparationOrigin: measured.preparation && originsOfError(view, measured, 'preparation')[0],
  };
}

const verdictColumn = {
  ...textColumn('advice', 'Advice', row => row.verdict),
  show: verdict => badge(verdict.name, verdict.look),
  rank: verdict => verdicts.indexOf(verdict),
  fields: { advice: verdict => verdict.name },
};

const columns = [
  qubitColumn,
  verdictColumn,
  rateEstimateColumn('mean', errorNames.mean),
  { ...textColumn('why', 'Why'), show: why => html`<p class="why">${why}</p>` },
  ...[...allErrors, 'leaked'].map(name => rateEstimateColumn(name, errorNames[name])),
  ...['fit', 'status', 'reason'].map(name => savedOnly(textColumn(name))),
  ...originColumns,
  savedOnly(timeColumn('preparationMeasuredAt', '', row => row.preparationOrigin?.measuredAt)),
  savedOnly(textColumn('preparationSource', '', row => row.preparationOrigin?.source)),
];

/** One row for each qubit, in their order. */
export const qubitTable = view => ({
  columns,
  rows: d3.range(view.device.qubitCount).map(qubit => rowOf(view, qubit)),
});

export function Qubits({ view }) {
  const rows = d3.sort(
    qubitTable(view).rows,
    row => verdicts.indexOf(row.verdict),
    row => -(row.mean?.value ?? 0),
  );
  const table = { columns, rows, lookOf: row => (row.verdict === critical ? 'critical' : null) };
  const avoided = rows.filter(row => [critical, avoid].includes(row.verdict)).map(row => row.qubit);
  const origins = rows.flatMap(row => [row.origin, row.preparationOrigin]).filter(Boolean);
  const answer = avoided.length > 0 ? `Avoid ${qubitsText(avoided).toLowerCase()}.` : 'No qubit is known to be bad.';
  return html`
    <${Panel} id="qubits" title="Qubits to avoid" isWide device=${view.device} caption=${[originText(origins)]}
      table=${table}>
      <p class="answer">${answer}</p>
      <${Table} table=${table} label="Qubits, the worst first" isSortable />
    <//>`;
}
