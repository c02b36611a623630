// Before each part of a calibration: what to tell the person, and how long it takes.

import { latest } from "../../core/bus.js";
import { h, setText } from "../../core/dom.js";
import { knows, say, wordsOf } from "../../core/words.js";
import { actions } from "./actions.js";
import { heading } from "./parts.js";
import { picture } from "./pictures.js";
import { lasting, partOf } from "./words.js";

function howLong({ parts, part, checking }) {
  if (checking) return say("setup.brief.check_time", lasting([parts[part]]));
  const time = say("setup.brief.time", lasting([parts[part]]));
  return part < parts.length - 1
    ? `${time} ${say("setup.brief.later", lasting(parts.slice(part + 1)))}`
    : time;
}

export function briefingScreen(scope) {
  const status = latest.get("SetupStatus");
  const { paradigm, stimulus, device, idle } = status.parts[status.part];
  const title = status.part ? say("setup.brief.rest") : say("setup.brief.title");
  const key = `setup.brief.tell.${stimulus}`;
  const lines = [
    knows(key) ? say(key) : wordsOf(paradigm).instruction,
    idle && !status.checking && say("setup.brief.idle"),
    say("setup.brief.still"),
  ];
  const time = h("p");
  const next = h("p.soft");
  const countdown = h("p.warn");
  scope.on("SetupStatus", (now) => {
    if (now.step !== "briefing") return;
    setText(time, howLong(now));
    const advice = now.actions[0] === "practise" ? "practice" : "practised";
    setText(next, say(`setup.brief.${advice}`));
    setText(countdown, say("setup.brief.countdown", { count: now.wait_s }));
    next.hidden = now.wait_s > 0;
    countdown.hidden = !next.hidden;
  });
  return [
    heading(scope, [partOf(status), title].filter(Boolean).join(" · ")),
    countdown,
    status.part > 0 && h("p", say("setup.brief.rest_advice")),
    h(
      ".briefing",
      picture(stimulus),
      h(
        "div",
        h("h2", say("setup.brief.tell")),
        h(
          "ul",
          lines.filter(Boolean).map((line) => h("li", line)),
        ),
        h("p.soft", device === "leds" ? say("setup.brief.leds") : say("setup.brief.screen")),
      ),
    ),
    h("div", time, next),
    actions(scope),
  ];
}
