// The cards of protocols' results. A new one is a file that calls addPanel, and its name in DashboardRoutes.Scripts.
const resultPanels = [];

/**
 * A panel has an `id` and a `title`, and shows while `qubits(view)`, those with a result, has any.
 * `draw({ view, qubit, width, select })` gives its content, and `records(view)` the rows of its CSV.
 * With `ofSelectedQubit`, it is drawn only for a qubit that has a result. While `wide(view)`, it fills a row.
 */
function addPanel(panel) {
  const titleId = `${panel.id}-title`;
  const head = html('div', { class: 'head' }, html('h3', { id: titleId }, panel.title));
  const attributes = { class: 'card', 'aria-labelledby': titleId, hidden: '' };
  byId('results').append(html('section', attributes, head, html('div', { id: panel.id, class: 'result' })));
  resultPanels.push(panel);
}

function drawResults(view, qubit, select) {
  const shown = resultPanels.filter(panel => panel.qubits(view).length > 0);
  byId('results').hidden = shown.length === 0;

  // A card's width depends on the others, so all are placed before any is drawn.
  for (const panel of resultPanels) {
    const card = byId(panel.id).parentElement;
    card.hidden = !shown.includes(panel);
    card.classList.toggle('wide', panel.wide?.(view) ?? false);
  }
  for (const panel of shown) {
    const body = byId(panel.id);
    const measured = panel.qubits(view);
    const isMissing = panel.ofSelectedQubit && !measured.includes(qubit);
    const context = { view, qubit, select, width: body.clientWidth };
    show(`${panel.id}-title`, panel.ofSelectedQubit ? `${panel.title}, qubit ${qubit}` : panel.title);
    show(panel.id, isMissing ? missingNote(qubit, measured, select) : panel.draw(context));
    offerDownloads(view, panel.id, () => panel.records(view));
  }
}

function missingNote(qubit, measured, select) {
  const mostLinks = 8;
  const links = measured.slice(0, mostLinks).map(other => qubitLink(other, select));
  const rest = measured.length > mostLinks && `and ${measured.length - mostLinks} more`;
  return [note(`Qubit ${qubit} has no such result. These have:`), html('div', { class: 'row' }, links, rest)];
}

/** The living qubits that have a protocol's result. */
const qubitsWith = (view, part) =>
  [...view.qubits.keys()].filter(qubit => view.qubits.get(qubit)[part] && !isDead(view, qubit));

/** A result that was carried forward keeps its own time. */
const resultTime = (view, result, owner) => result.measuredAt ?? owner?.measuredAt ?? view.calibration.measuredAt;

function measuredNote(view, result, owner) {
  return note(`${result.simulated ? 'Simulated' : 'Measured'} ${timeOf(resultTime(view, result, owner))}.`);
}

/** One row for each qubit that has a protocol's result. */
function qubitRecords(view, part, cellsOf) {
  return qubitsWith(view, part).map(qubit => {
    const owner = view.qubits.get(qubit);
    const result = owner[part];
    const measuredAt = dateCell(resultTime(view, result, owner));
    return { qubit, measuredAt, ...cellsOf(result), simulated: result.simulated };
  });
}

/** A table of estimates that can have either sign. */
function estimateTable(result, labels) {
  const names = Object.keys(labels).filter(name => result[name]);
  const row = name => [labels[name], decimal(result[name].value), signedIntervalText(result[name], decimal)];
  return table(['Parameter', 'Value', '95% interval'], names.map(row));
}

const groupsHolding = (groups, qubit) => groups.filter(group => group.qubits.includes(qubit));
const qubitsIn = groups => ascending(new Set(groups.flatMap(group => group.qubits)));
