// Puts a chart on the page, at the width that there is.
import { html, useLayoutEffect, useRef, useState } from '../base/libraries.js';
import { useSelection } from '../base/selection.js';

function useWidth(box) {
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    const measure = () => setWidth(box.current.clientWidth);
    const observer = new ResizeObserver(measure);
    observer.observe(box.current);
    measure();
    return () => observer.disconnect();
  }, []);
  return width;
}

export function Chart({ chart, label }) {
  const box = useRef();
  const width = useWidth(box);
  const { selected, select } = useSelection();
  useLayoutEffect(() => {
    if (width > 0) box.current.replaceChildren(...chart({ width, selected, select }).flat(Infinity));
  }, [chart, width, selected]);
  return html`<div class="chart" role="img" aria-label=${label} ref=${box} />`;
}
