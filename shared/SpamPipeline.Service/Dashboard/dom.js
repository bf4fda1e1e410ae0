// Builds elements. Strings only ever become text nodes or attribute values.
const byId = id => document.getElementById(id);

const present = children => children.flat(Infinity).filter(child => child || child === 0);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name, value);
    else element.setAttribute(name, value);
  }
  element.append(...present(children));
  return element;
}

const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) => fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
const show = (id, ...children) => byId(id).replaceChildren(...present(children));
const note = text => html('p', { class: 'note' }, text);
const legendItem = (label, ...shapes) => html('span', {}, svg('svg', { width: 14, height: 14, viewBox: '-7 -7 14 14', 'aria-hidden': true }, shapes), label);
const cross = (x, y, r) => svg('path', { class: 'cross', d: `M${x - r} ${y - r}l${2 * r} ${2 * r}m0 ${-2 * r}l${-2 * r} ${2 * r}` });
const flag = (x, y, r, status = 'open') => svg('path', { class: `flag ${status}`, d: `M${x} ${y - r}l${r} ${1.8 * r}h${-2 * r}z` });
