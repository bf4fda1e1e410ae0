// The graph's colours: viridis, whose lightness alone orders the values.
const viridis = [[68, 1, 84], [71, 45, 123], [59, 82, 139], [44, 114, 142], [33, 145, 140], [40, 174, 128], [94, 201, 98], [173, 220, 48], [253, 231, 37]];

function colourAt(share) {
  const place = share * (viridis.length - 1);
  const below = Math.min(Math.floor(place), viridis.length - 2);
  return `rgb(${viridis[below].map((channel, i) => Math.round(channel + (place - below) * (viridis[below + 1][i] - channel)))})`;
}

function colourScale(values) {
  const [low, high] = [Math.min(...values), usefulMaximum(values)];
  const clipped = values.some(value => value > high);
  // Real devices' errors span decades, which would leave most qubits one colour on a linear scale.
  const logarithmic = low > 0 && high > 10 * low;
  const along = logarithmic ? Math.log : value => value;
  return {
    share: value => high > low ? Math.min(1, (along(value) - along(low)) / (along(high) - along(low))) : 0.5,
    legend: () => html('span', { id: 'scale' }, percent(low),
      svg('svg', { width: 96, height: 10, 'aria-hidden': true },
        Array.from({ length: 48 }, (_, i) => svg('rect', { x: 2 * i, width: 2.5, height: 10, fill: colourAt(high > low ? i / 47 : 0.5) }))),
      `${clipped ? '≥ ' : ''}${percent(high)}${logarithmic ? ', logarithmic' : ''}`),
  };
}
