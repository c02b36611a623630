// The state of each link in the chain, in a line each.

import { latest } from "../core/bus.js";
import { h, panel, setText } from "../core/dom.js";
import { kept } from "../core/link.js";
import { hearsDialogue } from "../timing/fitness.js";

const plain = (name) => name.replaceAll("_", " ");

function display(device) {
  const status = kept.DisplayStatus.get(device);
  if (!status) return null;
  if (
    device === "leds" &&
    status.problem &&
    status.problem === kept.DisplayStatus.get("screen")?.problem
  )
    return ["drawn on the page", "off"];
  if (!status.ready) return [status.problem, "warn"];
  const { refresh_hz: hz, dropped_frames: dropped } = status;
  return [hz ? `${hz.toFixed(0)} Hz, ${dropped} frames dropped` : "ready", "good"];
}

const LINES = {
  Dialogue() {
    const status = latest.get("DialogueStatus");
    if (status && !hearsDialogue()) return ["silent", "bad"];
    return status && [[plain(status.state), status.words].filter(Boolean).join(" · "), "good"];
  },
  Robot() {
    const gate = latest.get("GateStatus");
    if (!gate) return null;
    return gate.open
      ? ["free to move", "good"]
      : [["held still", plain(gate.reason)].filter(Boolean).join(" · "), "off"];
  },
  EEG() {
    const signal = latest.get("SignalStatus");
    const stream = latest.get("StreamInfo");
    if (!signal?.alive) return signal && [signal.problem || "no signal", "bad"];
    if (signal.problem) return [signal.problem, "warn"];
    const rate = stream
      ? `${stream.channels.length} channels at ${Math.round(stream.rate_hz)} Hz, `
      : "";
    return [`${rate}${signal.lost_samples} samples lost`, "good"];
  },
  Recording() {
    const recorder = latest.get("RecorderStatus");
    if (recorder?.problem) return [recorder.problem, "bad"];
    return recorder?.path ? [recorder.path.split(/[\\/]/).at(-1), "good"] : ["off", "off"];
  },
  Storage() {
    const storage = latest.get("StorageStatus");
    if (!storage) return ["not measured", "off"];
    const room = `room for ${Math.floor(storage.days_left)} more days`;
    return [`${storage.used_gb.toFixed(1)} GB recorded, ${room}`, storage.low ? "warn" : "good"];
  },
  "Remote alarm"() {
    const remote = latest.get("RemoteAlarmStatus");
    if (remote?.problem) return [remote.problem, "bad"];
    return remote && (remote.state === "off" ? ["not set up", "off"] : [remote.state, "good"]);
  },
  Screen: () => display("screen"),
  LEDs: () => display("leds"),
};

export function status(scope) {
  const rows = Object.entries(LINES).map(([name, read]) => {
    const value = h("dd");
    return { read, value, element: h("div", h("dt", name), value) };
  });
  scope.on(
    [
      "DialogueStatus",
      "GateStatus",
      "SignalStatus",
      "DisplayStatus",
      "RecorderStatus",
      "RemoteAlarmStatus",
      "StorageStatus",
      "Permission",
    ],
    () => {
      for (const { read, value, element } of rows) {
        const [text, level] = read() ?? ["not heard from", "off"];
        setText(value, text);
        if (element.className !== level) element.className = level;
      }
    },
  );
  return panel(
    "status",
    "Status",
    h(
      "dl",
      rows.map((row) => row.element),
    ),
  );
}
