// The key that is the person's switch.

import { latest } from "../core/bus.js";
import { send } from "../core/link.js";

export function listenForSwitch(key) {
  // While a carer sets things up or answers the warning, the key keeps its usual meaning.
  const isSwitch = (event) =>
    event.key === key &&
    latest.get("View")?.stage &&
    latest.get("SetupStatus")?.step === "use" &&
    !document.querySelector("dialog[open]");
  let closed = false;

  function set(next) {
    if (next !== closed) send("Switch", { closed: next });
    closed = next;
  }

  function onKey(event) {
    if (!isSwitch(event)) return;
    event.preventDefault();
    set(event.type === "keydown");
  }

  addEventListener("keydown", onKey, true);
  addEventListener("keyup", onKey, true);
  addEventListener("blur", () => set(false));
}
