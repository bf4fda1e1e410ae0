// When the focused element is moved or removed, the focus goes back to it or to the nearest part that held it.
const holdersOf = element => (element ? [element, ...holdersOf(element.parentElement?.closest('[tabindex]'))] : []);

export function keepFocus(root) {
  let trail = [];

  // A notice is held by nothing, so its dismissal leads back to where the user was.
  root.addEventListener('focusin', ({ target }) => {
    const isInNotice = target.closest('#notices') !== null;
    trail = isInNotice ? [target, ...trail] : holdersOf(target);
  });
  new MutationObserver(() => {
    if (document.activeElement !== document.body) return;
    trail.find(element => element.isConnected)?.focus({ preventScroll: true });
  }).observe(root, { childList: true, subtree: true });
}
