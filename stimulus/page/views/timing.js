// The timing check: flashes a patch for a photodiode, and shows the lag that the server finds.

import { h, meter, setText } from "../core/dom.js";
import { send, serverSeconds } from "../core/link.js";
import { say } from "../core/words.js";
import { hasConsent, mayFlash, trouble } from "../timing/fitness.js";
import { eachFrame, frames } from "../timing/frames.js";
import { askForConsent } from "../widgets/warning.js";

const FLASHES = 20;
const LIT_MS = 100;
// Uneven gaps, so that nothing periodic in the signal can pass for the patch.
const gapMs = () => 650 + 200 * Math.random();
const milliseconds = (seconds) => `${(1000 * seconds).toFixed(0)} ms`;

function flashPatch(glow, onProgress, onEnd) {
  let count = 0;
  let litMs = -Infinity;
  let nextMs = performance.now() + gapMs();
  let drawn = false;
  const stopFrames = eachFrame((timeMs) => {
    if (!mayFlash() || trouble()) return end(false);
    if (drawn) {
      send("PatchLit", {
        time_s: serverSeconds(timeMs),
        first: count === 1,
        last: count === FLASHES,
      });
      onProgress(count / FLASHES);
    }
    drawn = count < FLASHES && timeMs >= nextMs;
    if (drawn) [count, litMs, nextMs] = [count + 1, timeMs, timeMs + gapMs()];
    const isLit = timeMs - litMs < LIT_MS;
    glow.style.opacity = isLit ? 1 : 0;
    if (count === FLASHES && !isLit) end(true);
  });
  function end(complete) {
    stopFrames();
    glow.style.opacity = 0;
    onEnd(complete);
  }
  return stopFrames;
}

function findings(lag) {
  const setting = Math.round(1000 * lag.lag_s) / 1000;
  const figure = (value, name) => h("div", h("b", value), name);
  return [
    h(
      ".figures",
      figure(milliseconds(lag.lag_s), say("timing.lag")),
      figure(milliseconds(lag.jitter_s), say("timing.jitter")),
      figure(lag.channel, say("timing.saw", { seen: lag.n_flashes, all: FLASHES })),
    ),
    h("p", `${say("timing.keep")} `, h("code", `page.lag_s: ${setting}`)),
    h("button", { onclick: () => send("UseLag", { lag_s: setting }) }, say("timing.correct")),
  ];
}

function build(scope) {
  const glow = h(".glow");
  const [bar, setProgress] = meter();
  const start = h("button.primary", say("timing.start"));
  const result = h(".result", { role: "status" });
  const present = h("p.soft");
  let correction = 0;
  let stop = null;

  start.onclick = () => {
    if (!hasConsent()) return askForConsent();
    start.disabled = true;
    result.replaceChildren();
    stop = flashPatch(glow, setProgress, (complete) => {
      start.disabled = false;
      if (!complete) result.replaceChildren(h("p.bad", say("timing.interrupted")));
    });
  };
  scope.onNew("Lag", (lag) =>
    result.replaceChildren(
      ...(lag.problem ? [h("p.bad", say(`timing.${lag.problem}`))] : findings(lag)),
    ),
  );
  scope.on("Correction", (now) => (correction = now.lag_s));
  scope.on(["Correction", "Permission", "Lag"], () => {
    const screen = frames.periodMs
      ? say("timing.screen", { hz: (1000 / frames.periodMs).toFixed(1), dropped: frames.dropped })
      : say("timing.measuring");
    setText(present, `${screen} ${say("timing.correction", { lag: milliseconds(correction) })}`);
  });
  scope.onClose(() => stop?.());

  const steps = ["wire", "tape", "run"].map((step) => say(`timing.${step}`));
  const card = h(
    ".card",
    h("h1", say("timing.title")),
    h("p", say("timing.intro")),
    h(
      "ol",
      steps.map((step) => h("li", step)),
    ),
    h(".actions", start, bar),
    result,
    present,
  );
  return h(".timing", card, h(".patch", glow));
}

export const timing = { flashes: true, build };
