// Tells an orderly end from a host that has fallen silent, for which the page sounds by itself.

import { latest } from "../core/bus.js";
import { sound } from "../core/chime.js";
import { h, setText } from "../core/dom.js";
import { say } from "../core/words.js";

/** Long enough for a node to be restarted. */
const SILENCE_MS = 15_000;

export function hostNotice(scope) {
  const text = h("span");
  const hush = h("button", { hidden: true }, say("alarm.end"));
  const banner = h(".lost", { role: "alert", hidden: true }, text, hush);
  let ended = false;
  let silent = false;
  let hushed = false;
  let inUse = false;
  let timer = 0;

  function show() {
    const { open = true, refused } = latest.get("Link") ?? {};
    const trouble = refused
      ? "notice.link_refused"
      : open
        ? silent && "notice.host_silent"
        : "notice.link_lost";
    const key = ended && !refused ? "notice.ended" : trouble;
    const sounds = silent && inUse && !ended && !hushed && !latest.get("AlarmStatus")?.on_break;
    banner.hidden = !key;
    banner.classList.toggle("ended", ended);
    document.body.classList.toggle("offline", Boolean(key));
    setText(text, key ? say(key) : "");
    hush.hidden = !sounds;
    sound("host", sounds);
  }

  hush.onclick = () => {
    hushed = true;
    show();
  };
  scope.on("Beat", () => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      silent = true;
      show();
    }, SILENCE_MS);
    if (!silent) return;
    silent = hushed = false;
    show();
  });
  scope.on("SetupStatus", ({ step }) => (inUse ||= step === "use"));
  scope.on(["Link", "Ended"], ({ type, open }) => {
    ended = type === "Ended" || (ended && !open);
    show();
  });
  return banner;
}
