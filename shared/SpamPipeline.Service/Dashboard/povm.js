// A POVM as one matrix for each outcome. The colours are logarithmic, since its errors are its small entries.
const faintestEntry = 1e-3;
const highestNoiseFloor = 0.5;
const povmCellByQubits = { 1: 66, 2: 40, 3: 16 };

/** The darkest colour stands for every entry that shot noise alone would give. */
const noiseFloorOf = stdErrors => clamp(stdErrorsIn95 * Math.max(...stdErrors), faintestEntry, highestNoiseFloor);
const entryShare = (size, floor) => clamp(1 - Math.log(size) / Math.log(floor), 0, 1);
const bitsOf = (index, count) => index.toString(2).padStart(count, '0');

function povmCell({ real, imag }, row, column, floor) {
  const digits = 3;
  const [re, im] = [real[row][column], imag?.[row][column] ?? 0];
  const share = entryShare(Math.hypot(re, im), floor);
  const parts = [decimal(re, digits), ...(row === column ? [] : [`${im < 0 ? '' : '+'}${decimal(im, digits)}i`])];
  const isOneQubit = real.length === 2;
  const lines = isOneQubit || row === column ? parts : [];
  return { colour: colourAt(share), dark: share < darkShare, lines, tooltip: parts.join(' ') };
}

function povmChart(width, qubits, elements, floor) {
  const labels = elements.map((_, index) => bitsOf(index, qubits.length));
  const matrices = elements.map((element, outcome) => ({
    caption: `Reads ${labels[outcome]}`,
    cellAt: (row, column) => povmCell(element, row, column, floor),
  }));
  const description = `The POVM of qubits ${qubits.join(', ')}`;
  return matrixChart({ width, description, labels, largestCell: povmCellByQubits[qubits.length], matrices });
}

const povmLegend = floor =>
  legend(html('span', {}, `Size ≤ ${decimal(floor, 3)}, as noise`, colourRamp(colourAt), '1, logarithmic'));

const unknownPreparationNote = detector =>
  !detector.preparationKnown && warningNote('The preparation error was not measured, so it counts as the detector’s.');
