// The graph's colours: viridis, whose lightness alone orders the values.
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

function colourAt(share) {
  const place = share * (viridis.length - 1);
  const below = Math.min(Math.floor(place), viridis.length - 2);
  const above = viridis[below + 1];
  const channels = viridis[below].map((channel, i) => Math.round(channel + (place - below) * (above[i] - channel)));
  return `rgb(${channels})`;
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

  function legend() {
    const slices = 48;
    const colourOf = i => colourAt(hasRange ? i / (slices - 1) : 0.5);
    const slice = i => svg('rect', { x: 2 * i, width: 2.5, height: 10, fill: colourOf(i) });
    const ramp = svg('svg', { width: 2 * slices, height: 10, 'aria-hidden': true }, range(slices).map(slice));
    const highLabel = `${clipped ? '≥ ' : ''}${percent(high)}${logarithmic ? ', logarithmic' : ''}`;
    return html('span', { id: 'scale' }, percent(low), ramp, highLabel);
  }

  return { share, legend };
}
