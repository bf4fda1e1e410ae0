// How a sweep's cost is written.
import { joined, plural, seconds } from '../base/format.js';

export const priceText = cost => `${seconds(cost.seconds)}${cost.usd == null ? '' : `, $${cost.usd.toFixed(2)}`}`;

export const workText = cost =>
  joined(plural(cost.jobs, 'job'), plural(cost.circuits, 'circuit'), plural(cost.executions, 'shot'));
