// The one place that names the vendored files. D3 and Plot ship as scripts that each set a global.
import '../vendor/d3.min.js';
import '../vendor/plot.umd.min.js';
import htm from '../vendor/htm.mjs';
import { h } from '../vendor/preact.mjs';

export { createContext, render } from '../vendor/preact.mjs';
export * from '../vendor/hooks.mjs';
export const { d3, Plot } = globalThis;

/** Builds elements. A value that is put in only ever becomes a text node or an attribute's value. */
export const html = htm.bind(h);
