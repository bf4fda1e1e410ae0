// The coupling graph's card.
import { allErrors, errorNames } from '../base/estimates.js';
import { qubitsText } from '../base/format.js';
import { html, useMemo } from '../base/libraries.js';
import { useSelection } from '../base/selection.js';
import { Chart } from '../charts/chart.js';
import { Panel } from '../charts/panel.js';
import { graphOf } from './graph-model.js';
import { graphChart, graphLegend, GraphPicture } from './graph-picture.js';
import { layOut } from './layout.js';
import { originText } from './origin.js';

const parameters = ['mean', ...allErrors, 'coupler'];

export function Graph({ view, parameter, setParameter }) {
  const { qubitCount } = view.device;
  const points = useMemo(() => layOut(qubitCount, view.edges), [qubitCount, view.edges.join(' ')]);
  const graph = useMemo(() => graphOf(view, points, parameter), [view, parameter]);
  const chooser = html`
    <div class="row">
      <label for="parameter">Colour by</label>
      <select id="parameter" value=${parameter} onChange=${event => setParameter(event.target.value)}>
        ${parameters.map(name => html`<option value=${name}>${errorNames[name]}</option>`)}
      </select>
    </div>`;
  const figure = html`
    <${GraphPicture} graph=${graph} selection=${useSelection()} />
    <${Chart} chart=${graphLegend(graph)} label="The graph’s legend" />`;
  return html`
    <${Panel} id="graph" title="Coupling graph" device=${view.device} controls=${chooser} figure=${figure}
      caption=${[qubitsText(points.keys()), originText(graph.origins) || 'Not measured']}
      chart=${graphChart(graph)} />`;
}
