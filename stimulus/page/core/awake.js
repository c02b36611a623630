// The person cannot touch anything, so the screen must not sleep and the page must be able to sound.

import { allowSound } from "./chime.js";

let lock = null;

function requestLock() {
  if (document.hidden || (lock && !lock.released)) return;
  navigator.wakeLock?.request("screen").then(
    (granted) => (lock = granted),
    () => {},
  );
}

export function keepAwake() {
  // Safari grants the first lock only during a user's gesture.
  for (const gesture of ["click", "keydown"]) {
    addEventListener(gesture, requestLock, true);
    addEventListener(gesture, allowSound, true);
  }
  document.addEventListener("visibilitychange", requestLock);
  requestLock();
}
