// A value that any module may set, and that components follow.
import { useLayoutEffect, useState } from './libraries.js';

export function sharedValue(value) {
  const followers = new Set();

  function set(next) {
    value = next;
    followers.forEach(follow => follow(next));
  }

  function use() {
    const [, follow] = useState(value);
    useLayoutEffect(() => {
      followers.add(follow);
      return () => followers.delete(follow);
    }, []);
    return value;
  }

  return { get: () => value, set, use };
}
