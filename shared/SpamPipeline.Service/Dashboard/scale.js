// The colours of values: viridis, whose lightness alone orders them, and blue to red for those with a sign.
const viridis = [
  [68, 1, 84],
  [71, 45, 123],
  [59, 82, 139],
  [44, 114, 142],
  [33, 145, 140],
  [40, 174, 128],
  [94, 201, 98],
  [173, 220, 48],
  [253, 231, 37],
];

/** Below this share of the scale, the colour is dark enough for white text. */
const darkShare = 0.45;

const blueToRed = [
  [33, 102, 172],
  [247, 247, 247],
  [178, 24, 43],
];

/** Beyond this share of either half, the colour is dark enough for white text. */
const signedDarkShare = 0.7;

function colourAmong(stops, share) {
  const place = share * (stops.length - 1);
  const below = Math.min(Math.floor(place), stops.length - 2);
  const above = stops[below + 1];
  const channels = stops[below].map((channel, i) => Math.round(channel + (place - below) * (above[i] - channel)));
  return `rgb(${channels})`;
}

const colourAt = share => colourAmong(viridis, share);
const signedColourAt = share => colourAmong(blueToRed, (share + 1) / 2);

function colourRamp(colourOf) {
  const [slices, pitch, overlap, height] = [48, 2, 0.5, 10];
  const slice = i => svg('rect', { x: pitch * i, width: pitch + overlap, height, fill: colourOf(i / (slices - 1)) });
  return svg('svg', { width: pitch * slices, height, 'aria-hidden': true }, range(slices).map(slice));
}

function colourScale(values) {
  const low = Math.min(...values);
  const high = usefulMaximum(values);
  const hasRange = high > low;
  const clipped = values.some(value => value > high);
  // Real devices' errors span decades, which would leave most qubits one colour on a linear scale.
  const logarithmic = low > 0 && high > 10 * low;
  const along = value => (logarithmic ? Math.log(value) : value);

  function share(value) {
    if (!hasRange) return 0.5;
    return Math.min(1, (along(value) - along(low)) / (along(high) - along(low)));
  }

  function legendItem() {
    const ramp = colourRamp(place => colourAt(hasRange ? place : 0.5));
    const highLabel = `${clipped ? '≥ ' : ''}${percent(high)}${logarithmic ? ', logarithmic' : ''}`;
    return html('span', { id: 'scale' }, percent(low), ramp, highLabel);
  }

  return { share, legendItem };
}
