// What an operator can undo or put aside. Each is followed by a refresh, so the page shows what the service holds.
function actionButton({ text, label, question, method = 'POST', path }) {
  async function click() {
    if (question && !confirm(question)) return;
    button.disabled = true;
    try {
      await api(path, { method });
      await start();
    } catch (error) {
      report(error);
      byId('problem').scrollIntoView({ block: 'nearest' });
    }
    button.disabled = false;
  }

  const button = smallButton(text, click, label ?? text);
  return button;
}

const deleteButton = ({ name }) =>
  actionButton({
    text: 'Delete device',
    question: `Delete “${name}” with all its calibrations, sweeps, counts and alerts? This cannot be undone.`,
    method: 'DELETE',
    path: devicePath(name),
  });

const withdrawButton = ({ name }, { id, measuredAt }) =>
  actionButton({
    text: 'Withdraw',
    label: `Withdraw the calibration of ${timeOf(measuredAt)}`,
    question:
      `Withdraw the calibration of ${timeOf(measuredAt)}? Its values leave the latest calibration and mitigation. ` +
      'It stays readable by its id.',
    path: `${devicePath(name)}/calibrations/${encodeURIComponent(id)}/withdraw`,
  });

const acknowledgeButton = ({ name }, { id }) =>
  actionButton({ text: 'Acknowledge', path: `${devicePath(name)}/alerts/${encodeURIComponent(id)}/acknowledge` });
