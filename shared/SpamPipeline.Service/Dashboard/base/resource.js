// Data that is read from the service and kept up to date. It is only ever given out under the key that it was read for.
import { useEffect, useState } from './libraries.js';

export const usualPause = 4000;

const readers = new Set();

/** Reads everything on the page again. */
export const refreshAll = () => Promise.all([...readers].map(read => read()));

const isSame = (a, b) => a === b || JSON.stringify(a) === JSON.stringify(b);

/**
 * Gives `{ data, error }`, both absent until the first reply. Data that has not changed keeps its identity.
 * `load` gets the previous data when it polls, and may return that. `pauseAfter` gives the milliseconds until the next
 * poll, or nothing. A failed read is always tried again, and a new `version` reads again at once.
 */
export function useResource(key, load, { pauseAfter = () => usualPause, version } = {}) {
  const [state, setState] = useState({});
  useEffect(() => {
    const publish = (data, error) =>
      setState(old => (old.key === key && old.data === data && old.error === error ? old : { key, data, error }));
    return follow(load, pauseAfter, publish);
  }, [key, version]);
  return state.key === key ? state : {};
}

export const withoutPolling = { pauseAfter: () => undefined };

/** Returns the way to stop. */
function follow(load, pauseAfter, publish) {
  let data;
  let newest;
  let timer;

  async function read(previous) {
    clearTimeout(timer);
    const own = load(previous).then(
      fresh => ({ fresh }),
      error => ({ fresh: data, error: error.message }),
    );
    newest = own;
    const { fresh, error } = await own;
    if (newest !== own) return newest;
    if (!isSame(fresh, data)) data = fresh;
    publish(data, error);
    waitToPoll(error ? usualPause : pauseAfter(data));
  }

  function waitToPoll(pause) {
    if (pause) timer = setTimeout(() => (document.hidden ? waitToPoll(pause) : read(data)), pause);
  }

  readers.add(read);
  read();
  return () => {
    readers.delete(read);
    clearTimeout(timer);
    newest = null;
  };
}
