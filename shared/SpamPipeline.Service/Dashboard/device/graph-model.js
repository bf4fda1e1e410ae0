// What the coupling graph shows of each qubit and coupler, apart from how it is drawn.
import { errorNames, meanErrorOf } from '../base/estimates.js';
import { percent } from '../base/format.js';
import { d3, Plot } from '../base/libraries.js';
import { originOf, originsOfError } from './origin.js';
import { edgeKey, openAlertsOn } from './view.js';

/** Among so many values, a few outliers may not stretch the scale. */
const leastValuesToClip = 30;
const mostLinearRatio = 10;

/** Real devices' errors span decades, which would leave most qubits one colour on a linear scale. */
function coloursOf(values, name) {
  if (values.length === 0) return null;
  const [least, most] = d3.extent(values);
  const high = values.length < leastValuesToClip ? most : Math.min(most, 2 * d3.quantile(values, 0.95));
  const domain = high > least ? [least, high] : [0, 2 * most || 0.01];
  const isLogarithmic = least > 0 && high > mostLinearRatio * least;
  const scale = { type: isLogarithmic ? 'log' : 'linear', scheme: 'viridis', domain, clamp: true };
  const middle = isLogarithmic ? Math.sqrt(least * high) : d3.mean(domain);
  return {
    scale,
    of: Plot.scale({ color: scale }).apply,
    label: `${name}${isLogarithmic ? ', logarithmic' : ''}`,
    ticks: [domain[0], middle, domain[1]],
    tickFormat: value => `${value === domain[1] && most > value ? '≥ ' : ''}${percent(value)}`,
  };
}

function nodeOf(view, parameter, qubit) {
  const measured = view.qubits.get(qubit) ?? {};
  const isDead = view.dead.has(qubit);
  const estimate = parameter === 'mean' ? meanErrorOf(measured) : measured[parameter];
  const value = isDead ? undefined : estimate?.value;
  const cluster = view.calibration?.clusters?.find(({ qubits }) => qubits.includes(qubit));
  return {
    qubit,
    value,
    isDead,
    isUnmeasured: !isDead && value === undefined && parameter !== 'coupler',
    severity: openAlertsOn(view, qubit)[0]?.severity,
    partners: cluster?.qubits.filter(other => other !== qubit),
    origins: value === undefined ? [] : originsOfError(view, measured, parameter),
  };
}

function couplersOf(view, parameter) {
  const measured = d3.index(view.calibration?.couplers ?? [], coupler => edgeKey(coupler.qubits));
  return view.edges.map(qubits => {
    const coupler = measured.get(edgeKey(qubits));
    const isBroken = view.brokenEdges.has(edgeKey(qubits));
    const isColoured = parameter === 'coupler' && !isBroken && coupler?.error;
    const value = isColoured ? coupler.error.value : undefined;
    return {
      qubits,
      isBroken,
      error: coupler?.error,
      value,
      origins: isColoured ? [couplerOrigin(view, coupler)] : [],
    };
  });
}

export const couplerOrigin = (view, coupler) =>
  originOf(view, { measuredAt: coupler.error?.measuredAt, simulated: coupler.simulated }, coupler);

export function graphOf(view, points, parameter) {
  const nodes = points.map((_, qubit) => nodeOf(view, parameter, qubit));
  const couplers = couplersOf(view, parameter);
  const coloured = [...nodes, ...couplers].filter(part => part.value !== undefined);
  const name = errorNames[parameter];
  const values = coloured.map(part => part.value);
  const origins = coloured.flatMap(part => part.origins);
  const clusters = view.calibration?.clusters ?? [];
  return { name, points, nodes, couplers, clusters, origins, colours: coloursOf(values, name) };
}
