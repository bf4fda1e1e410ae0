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

/** A screen reader gets the label. The numbers are in the panel's table and CSV. */
export function Chart({ chart, label }) {
  const box = useRef();
  const width = useWidth(box);
  const { selected, select } = useSelection();
  useLayoutEffect(() => {
    if (width > 0) box.current.replaceChildren(...chart({ width, selected, select }).flat(Infinity));
  }, [chart, width, selected]);
  return html`<div role="img" aria-label=${label}><div class="chart" aria-hidden="true" ref=${box} /></div>`;
}
