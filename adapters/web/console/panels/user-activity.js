// Detects pointer and key activity in an element, so that live updates do not rearrange it under the user.

/** Returns a test that is true from a pointer move or a key until the pointer leaves or `idleMs` have passed. */
export function watchActivity(element, idleMs) {
  let until = 0;
  for (const type of ["pointermove", "keydown"])
    element.addEventListener(type, () => (until = performance.now() + idleMs));
  element.addEventListener("pointerleave", () => (until = 0));
  return () => performance.now() < until;
}
