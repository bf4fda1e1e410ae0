// Builds elements. Strings only ever become text nodes or attribute values.
const byId = id => document.getElementById(id);

/** Leaves out the children of a failed `condition && child`, but keeps the number 0. */
const present = children => children.flat(Infinity).filter(child => child || child === 0);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name, value);
    else element.setAttribute(name, value);
  }
  element.append(...present(children));
  return element;
}

const svgNamespace = 'http://www.w3.org/2000/svg';
const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS(svgNamespace, tag), attributes, children);
const show = (id, ...children) => byId(id).replaceChildren(...present(children));
const note = text => html('p', { class: 'note' }, text);
const warningNote = text => html('p', { class: 'warning' }, text);
const warningNotes = warnings => warnings.map(warning => warningNote(warning.message));
const problemNote = text => html('p', { class: 'problem' }, text);
const legend = (...items) => html('div', { class: 'legend' }, items);
const smallButton = (text, click, label = text) =>
  html('button', { class: 'small', type: 'button', 'aria-label': label, click }, text);
const figure = (width, height, description, ...shapes) =>
  svg('svg', { width, height, role: 'img', 'aria-label': description }, shapes);

/** The first cell of each row names it. */
function table(titles, rows) {
  const head = html('tr', {}, titles.map(title => html('th', { scope: 'col' }, title)));
  const line = ([name, ...cells]) =>
    html('tr', {}, html('th', { scope: 'row' }, name), cells.map(cell => html('td', {}, cell)));
  return html('table', {}, html('thead', {}, head), html('tbody', {}, rows.map(line)));
}

function legendItem(label, ...shapes) {
  const icon = svg('svg', { width: 14, height: 14, viewBox: '-7 -7 14 14', 'aria-hidden': true }, shapes);
  return html('span', {}, icon, label);
}

function cross(x, y, radius) {
  const size = 2 * radius;
  return svg('path', { class: 'cross', d: `M${x - radius} ${y - radius}l${size} ${size}m0 ${-size}l${-size} ${size}` });
}

/** The triangle that marks an alert. */
function flag(x, y, radius, status = 'open') {
  const height = 1.8 * radius;
  return svg('path', { class: `flag ${status}`, d: `M${x} ${y - radius}l${radius} ${height}h${-2 * radius}z` });
}
