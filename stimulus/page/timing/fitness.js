// Whether this page may flash and is fit to time a stimulus. It tells the server twice a second.

import { Scope, emit, latest } from "../core/bus.js";
import { isOpen, isSynchronised, send } from "../core/link.js";
import { frames, measureAgain } from "./frames.js";

const BEAT_TIMEOUT_MS = 800;
const FRAMES_PER_CYCLE = 2.2;

let view = { stage: false };
let traces = 0;
let beatMs = -Infinity;
let beatTimer = 0;
let fastestHz = 0;
let acknowledgedHere = false;
let withdrawn = false;
let reported = "";

export const isStimulus = () => Boolean(latest.get("Role")?.stimulus);
export const hearsDialogue = () => isOpen() && performance.now() - beatMs < BEAT_TIMEOUT_MS;

/** Consent is for the person's screen. Whoever watches on another acknowledges it there too. */
export const hasConsent = () =>
  !withdrawn &&
  Boolean(latest.get("FlickerConsent")?.granted) &&
  (acknowledgedHere || isStimulus());

export const mayFlash = () => hasConsent() && hearsDialogue() && !document.hidden;
export const canFlicker = (hz) => hz * FRAMES_PER_CYCLE * frames.periodMs <= 1000;

export function trouble() {
  if (document.hidden) return "hidden";
  if (frames.trouble) return frames.trouble;
  if (!isSynchronised()) return "measuring";
  if (!canFlicker(fastestHz)) return "slow";
  if (withdrawn) return "cut_short";
  return hearsDialogue() ? "" : "silent";
}

export function report(problem = trouble()) {
  send("Report", {
    stage: view.stage,
    traces: traces > 0 && !document.hidden,
    trouble: problem,
    refresh_hz: frames.periodMs ? Math.round(100_000 / frames.periodMs) / 100 : 0,
    dropped_frames: frames.dropped,
  });
  reported = problem;
}

function review() {
  if (trouble() !== reported) report();
  const next = {
    type: "Permission",
    consent: hasConsent(),
    mayFlash: mayFlash(),
    hearsDialogue: hearsDialogue(),
    trouble: trouble(),
  };
  if (JSON.stringify(next) !== JSON.stringify(latest.get("Permission"))) emit(next);
}

export function giveConsent(granted) {
  acknowledgedHere = granted;
  withdrawn = !granted;
  send("FlickerConsent", { granted });
  review();
}

export function describeView(description) {
  view = description;
  if (view.flashes && !frames.periodMs) measureAgain();
  report();
  emit({ type: "View", ...view });
}

export function needFlicker(hz) {
  fastestHz = Math.max(fastestHz, hz);
  review();
}

export function wantTraces(scope) {
  traces += 1;
  scope.onClose(() => (traces -= 1));
}

const page = new Scope();
page.on("Beat", () => {
  beatMs = performance.now();
  clearTimeout(beatTimer);
  beatTimer = setTimeout(review, BEAT_TIMEOUT_MS + 5);
  review();
});
page.on("FlickerConsent", ({ granted }) => {
  if (!granted) withdrawn = acknowledgedHere = false;
  review();
});
page.on("Link", ({ open }) => {
  // Escape pressed while the link was down still holds when it is back.
  if (open && withdrawn) send("FlickerConsent", { granted: false });
  report();
  review();
});
page.on("Role", review);
frames.onChange = review;
document.addEventListener("visibilitychange", () => {
  if (!document.hidden && view.flashes) measureAgain();
  review();
});
setInterval(() => {
  report();
  review();
}, 500);
