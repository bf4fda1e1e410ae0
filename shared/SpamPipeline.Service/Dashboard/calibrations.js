// The device's calibrations, newest first, a page at a time.
function drawCalibrations(view) {
  const { calibrations, next } = view.listed;
  const items = calibrations.map(entry => calibrationItem(view, entry));
  const older = next && html('li', {}, smallButton('Show older', () => showOlder(view).catch(report)));
  show('calibrations', items.length > 0 ? items : html('li', { class: 'note' }, 'No calibrations yet.'), older);
}

async function showOlder(view) {
  const { listed } = view;
  const page = await calibrationPage(view.device, listed.next);
  view.listed = { calibrations: [...listed.calibrations, ...page.calibrations], next: page.next };
  if (state.view === view) drawCalibrations(view);
}

function calibrationItem(view, entry) {
  const isLatest = view.calibration && (entry.revisedAs ?? entry.id) === view.calibration.id;
  const heading = html(
    'div',
    { class: 'row' },
    html('b', {}, timeOf(entry.measuredAt)),
    badge(sourceText(entry), entry.source === 'simulator'),
    isLatest && !entry.withdrawnAt && badge('latest'),
    entry.withdrawnAt ? badge('withdrawn', true) : withdrawButton(view.device, entry),
  );
  const withdrawn = entry.withdrawnAt && `withdrawn ${timeOf(entry.withdrawnAt)}`;
  return html('li', {}, heading, note(present([entry.id, withdrawn]).join(' · ')));
}
