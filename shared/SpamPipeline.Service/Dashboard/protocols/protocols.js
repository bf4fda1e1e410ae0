// The protocols' results: for each, its charts if it has any, and then the service's tables.
import { api, calibrationPath } from '../base/api.js';
import { d3, html } from '../base/libraries.js';
import { Guard, statusOf } from '../base/parts.js';
import { useResource, withoutPolling } from '../base/resource.js';
import { clusters } from './clusters.js';
import { correlations } from './correlations.js';
import { couplers } from './couplers.js';
import { decays } from './decays.js';
import { joint } from './joint.js';
import { povm } from './povm.js';
import { bounds, cooling, parallel, pingpong, repeat } from './rates.js';
import { ServedTable } from './tables.js';
import { tilt } from './tilt.js';

/** Each names its `protocol`. Its `Component` is shown while `resultsOf` a view has any. */
const charts = [
  couplers,
  repeat,
  clusters,
  bounds,
  cooling,
  joint,
  tilt,
  pingpong,
  parallel,
  povm,
  decays,
  correlations,
];

/** The table of qubits to avoid holds all of this protocol's. */
const protocolShownAbove = 'readout';

function ProtocolChart({ chart: { resultsOf, Component }, view }) {
  const results = resultsOf(view);
  return results.length > 0 && html`<${Component} view=${view} results=${results} />`;
}

export function Protocols({ view }) {
  const path = `${calibrationPath(view.device.name, view.calibration.id)}/tables`;
  const served = useResource(path, () => api(path), withoutPolling);
  const tables = (served.data?.tables ?? []).filter(table => table.protocol !== protocolShownAbove);
  const chartsByProtocol = d3.group(charts, chart => chart.protocol);
  const tablesByProtocol = d3.group(tables, table => table.protocol);

  function cardsOf(protocol) {
    const guarded = (key, card) => html`<${Guard} key=${key} data=${view}>${card}<//>`;
    const ofChart = (chart, place) =>
      guarded(`${protocol}-${place}`, html`<${ProtocolChart} chart=${chart} view=${view} />`);
    const ofTable = (table, place) => {
      const id = `${protocol}-table-${place + 1}`;
      return guarded(id, html`<${ServedTable} id=${id} view=${view} table=${table} />`);
    };
    return [
      ...(chartsByProtocol.get(protocol) ?? []).map(ofChart),
      ...(tablesByProtocol.get(protocol) ?? []).map(ofTable),
    ];
  }

  const protocols = [...d3.union(chartsByProtocol.keys(), tablesByProtocol.keys())];
  return html`
    <div id="results" class="wide">
      ${protocols.flatMap(cardsOf)}
      <div key="status" class="wide stack">${statusOf(served, 'the protocols’ tables')}</div>
    </div>`;
}
