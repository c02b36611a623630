// The state of each link in the chain, in a line each: its words, its level, and what to do.

import { Scope, latest } from "../core/bus.js";
import { h, panel, setText } from "../core/dom.js";
import { kept } from "../core/link.js";
import { say, sayIfKnown } from "../core/words.js";
import { hearsDialogue } from "../timing/fitness.js";
import { isUnderWay, remedy } from "./errand.js";
import { boardProblem } from "./setup/words.js";

const REVIEW_MS = 250;
const ROBOT_SILENCE_MS = 5000;
const MARKS = { good: "✓", warn: "!", bad: "✕", off: "–" };

let positionMs = Infinity;
new Scope().on("Odometry", () => (positionMs = performance.now()));

function screen(scene) {
  if (!scene.devices.length && scene.view !== "training") return [say("status.mirror"), "off"];
  const status = kept.DisplayStatus.get("screen");
  if (!status?.ready) return status && [status.problem, "warn"];
  if (!status.refresh_hz) return [say("status.ready"), "good"];
  const figures = { hz: status.refresh_hz.toFixed(0), dropped: status.dropped_frames };
  return [say("status.screen_ready", figures), "good"];
}

function leds(scene) {
  if (!scene.led_board) return [say("status.no_leds"), "off"];
  const status = kept.DisplayStatus.get("leds");
  if (status?.cause === "lights_off") return [say("notice.lights_off"), "warn"];
  return status && (status.ready ? [say("status.ready"), "good"] : [status.problem, "warn"]);
}

function person() {
  const status = latest.get("DialogueStatus");
  if (!status) return null;
  if (!hearsDialogue()) return [say("status.silent"), "bad"];
  if (status.state === "setting_up") return [say("state.setting_up"), "off"];
  const readability = latest.get("Unreadable");
  if (latest.get("InputStatus")?.ready === false) return [say("status.cut_off"), "bad"];
  if (readability?.words) return [say("status.unreadable"), "bad", readability.words];
  return [sayIfKnown("state", status.state), "good"];
}

function errand(scene) {
  const status = latest.get("DialogueStatus");
  if (status?.failure)
    return [`${say("errand.failed")} ${status.words}`, "bad", remedy(status.failure)];
  const label = scene.menu.find(({ id }) => id === status?.subject)?.label;
  if (isUnderWay()) return [label ?? say("errand.under_way"), "good", status.words];
  if (status?.state === "reporting" && status.subject) return [status.words, "off"];
  return status && [say("errand.none"), "off"];
}

function robot() {
  const gate = latest.get("GateStatus");
  if (!gate) return null;
  if (performance.now() - positionMs > ROBOT_SILENCE_MS) return [say("status.no_position"), "bad"];
  if (gate.open) return [say("gate.open"), "good"];
  const isFault = ["no_heartbeat", "link_lost"].includes(gate.reason);
  return [sayIfKnown("gate", gate.reason), isFault ? "bad" : "off"];
}

function headset(scene) {
  const signal = latest.get("SignalStatus");
  if (!signal?.alive && !scene.needs_eeg) return [say("status.no_headset"), "off"];
  if (!signal?.alive) return signal && [boardProblem(signal) || say("notice.no_eeg"), "bad"];
  if (signal.problem) return [boardProblem(signal), "warn"];
  const poor = signal.channels.filter(({ state }) => state !== "good").map(({ name }) => name);
  const hz = Math.round(latest.get("StreamInfo")?.rate_hz ?? 0);
  const figures = say("status.stream", { hz, lost: signal.lost_samples });
  if (poor.length) return [say("status.poor", { names: poor.join(", ") }), "warn", figures];
  if (latest.get("Unreadable")?.words) return [say("status.unreadable"), "warn", figures];
  return [say("status.signal"), "good", figures];
}

function recording() {
  const { path, problem } = latest.get("RecorderStatus") ?? {};
  if (problem) return [say("notice.not_recording"), "bad", problem];
  if (!path) return [say("status.not_recording"), "off"];
  return [say("status.recording_to", { file: path.split(/[\\/]/).at(-1) }), "good"];
}

function storage() {
  const status = latest.get("StorageStatus");
  if (!status) return [say("status.not_measured"), "off"];
  const figures = { gb: status.used_gb.toFixed(1), days: Math.floor(status.days_left) };
  return [say("status.room", figures), status.low ? "warn" : "good"];
}

function remote() {
  const status = latest.get("RemoteAlarmStatus");
  const level = status?.problem ? "bad" : status?.state === "off" ? "off" : "good";
  return status && [say(`remote.${status.state}`), level, status.problem];
}

const LINES = { person, errand, robot, headset, screen, leds, remote, recording, storage };

function line(name, scene) {
  const [mark, words, detail] = [h("i", { "aria-hidden": "true" }), h("span"), h("small")];
  const element = h(
    "div",
    { "data-line": name },
    h("dt", mark, say(`status.${name}`)),
    h("dd", words, detail),
  );
  function review() {
    // With the link down, what was last heard may no longer be so.
    const heard = latest.get("Link")?.open && LINES[name](scene);
    const [text, level, more = ""] = heard || [say("status.unheard"), "off"];
    setText(words, text);
    setText(detail, more);
    setText(mark, MARKS[level]);
    if (element.className !== level) element.className = level;
  }
  review();
  return { element, review };
}

export function status(scope, scene) {
  const lines = Object.keys(LINES).map((name) => line(name, scene));
  const timer = setInterval(() => lines.forEach((each) => each.review()), REVIEW_MS);
  scope.onClose(() => clearInterval(timer));
  const list = h(
    "dl",
    lines.map((each) => each.element),
  );
  return panel("status", say("status.title"), list);
}
