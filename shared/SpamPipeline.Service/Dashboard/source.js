// Where numbers came from. A calibration has one source, but may carry simulated values from an earlier one.
const sourceWords = {
  simulator: 'simulated',
  external: 'from circuits that you ran',
  ibm: 'measured on IBM Quantum',
  import: 'imported',
  reported: 'reported by the provider',
};

/** Earlier releases recorded no source. */
const sourceText = ({ source, sweepId }) => sourceWords[source] ?? (sweepId ? 'from a sweep' : sourceWords.import);

/** A readout error rests on both the combined errors and the preparation error. */
function isSimulated(qubit, name) {
  if (combinedErrors.includes(name)) return qubit.simulated === true;
  if (name === 'preparation') return qubit.preparationSimulated === true;
  return qubit.simulated === true || qubit.preparationSimulated === true;
}

function holdsSimulated({ source, qubits, couplers = [], detectors = [], pauli = [], joint = [], clusters = [] }) {
  const results = qubits.flatMap(qubit => [qubit, ...Object.values(qubit)]);
  const parts = [...results, ...couplers, ...detectors, ...pauli, ...joint, ...clusters];
  return source === 'simulator' || parts.some(part => part?.simulated || part?.preparationSimulated);
}

/** Says how many of a picture's results came from the simulator, if any did. */
function simulatedNote(results, noun) {
  const simulated = results.filter(result => result.simulated).length;
  return simulated > 0 && note(`Simulated: ${simulated} of ${plural(results.length, noun)}.`);
}

function calibrationText({ calibration }) {
  if (!calibration) return 'not calibrated';
  const isMixed = calibration.source !== 'simulator' && holdsSimulated(calibration);
  const facts = [`calibrated ${timeOf(calibration.measuredAt)}`, sourceText(calibration)];
  return [...facts, ...(isMixed ? ['some values simulated'] : [])].join(' · ');
}
