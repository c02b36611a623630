// The call for help: steady, since blinking is a hazard, and audible, until a carer ends it.

import { sound } from "../core/chime.js";
import { h, setText } from "../core/dom.js";
import { send } from "../core/link.js";
import { say } from "../core/words.js";

export function alarm(scope) {
  const cause = h("small");
  const banner = h(
    ".alarm",
    { role: "alert", hidden: true },
    h("img", { src: "icons/help.svg", alt: "" }),
    h("p", h("strong", say("alarm.title")), cause),
    h("button", { onclick: () => send("EndAlarm") }, say("alarm.end")),
  );
  function show(active) {
    banner.hidden = !active;
    document.body.classList.toggle("alarmed", active);
    document.title = active ? say("alarm.title") : "bci-robot";
    sound("alarm", active);
  }
  scope.on("Alarm", ({ active }) => show(active));
  scope.on("AlarmStatus", ({ words }) => setText(cause, words));
  // After an orderly end nobody could answer the button, so the page does not keep sounding.
  scope.on("Ended", () => show(false));
  return banner;
}

export function onBreak(scope) {
  const resume = () => send("AlarmAction", { name: "break", minutes: 0 });
  const banner = h(
    ".lost.on-break",
    { role: "status", hidden: true },
    say("break.on"),
    h("button", { onclick: resume }, say("break.end")),
  );
  scope.on("AlarmStatus", (status) => (banner.hidden = !status.on_break));
  return banner;
}

const BREAKS = { "break.short": 15, "break.hour": 60, "break.night": 600 };

/** For the carer: a planned break, and a test of the alarm in the other room. */
export function alarmControls(scope) {
  const test = h(
    "button",
    { hidden: true, onclick: () => send("AlarmAction", { name: "test" }) },
    say("alarm.test"),
  );
  const breaks = Object.entries(BREAKS).map(([name, minutes]) =>
    h("button", { onclick: () => send("AlarmAction", { name: "break", minutes }) }, say(name)),
  );
  scope.on("RemoteAlarmStatus", ({ state }) => (test.hidden = state === "off"));
  return h(".actions.alarm-controls", h("span", say("break.mark")), breaks, test);
}
