// Plays each round on a stage: as the stimulus, which reports what it really showed, or as a mirror.

import { latest } from "../core/bus.js";
import { send, serverSeconds } from "../core/link.js";
import * as STIMULI from "../stimuli/index.js";
import { canFlicker, isStimulus, mayFlash, needFlicker, report, trouble } from "./fitness.js";
import { eachFrame, frames } from "./frames.js";

// A simulation may run fast. Its mirror leaves flashes out rather than flash faster than this.
const MIRROR_PERIOD_MS = 160;
const MIRROR_LIT_MS = 90;

export function play(scope, scene, stage) {
  let round = null;
  let begun = false;
  let end = null;
  let driving = false;
  let mirroredMs = -Infinity;

  const view = () => STIMULI[round.stimulus];
  const frequencies = () => view().frequenciesOf?.(round);
  const isOurs = () => scene.devices.includes(round.device);
  const drives = () => isOurs() && isStimulus();
  const mirrors = () => !drives() && (isOurs() || !scene.devices.length) && mayFlash();
  const isFit = () => drives() && mayFlash() && !trouble();

  function stop() {
    end?.();
    end = null;
    driving = false;
    stage.still();
  }

  function drive() {
    const run = view().run(round, stage);
    let leadEndsMs = null;
    let endsMs = Infinity;
    let drawn = null;
    driving = true;
    end = eachFrame((timeMs) => {
      if (!isFit()) return interrupt();
      // What one frame draws reaches the screen as the next begins.
      if (drawn) {
        const shown = { round_id: round.id, time_s: serverSeconds(timeMs) };
        if (endsMs === Infinity) {
          endsMs = timeMs + 1000 * round.max_s - 1.5 * frames.periodMs;
          send("Onset", { ...shown, time_s: shown.time_s - (drawn === true ? 0 : 0.0001) });
        }
        if (drawn !== true) send("Flash", { ...shown, items: drawn });
      }
      const appeared = run.appeared?.(timeMs, timeMs >= endsMs);
      if (appeared) send("Frames", { round_id: round.id, ...appeared });
      leadEndsMs ??= timeMs + 1000 * round.lead_s;
      if (timeMs >= endsMs && !run.isBusy()) return stop();
      drawn = timeMs >= leadEndsMs && run.draw(timeMs, timeMs < endsMs);
      begun ||= Boolean(drawn);
    });
  }

  /** The decoder must learn of every round that is cut short, whatever the cause. */
  function interrupt() {
    if (driving && begun) report(trouble() || "cut_short");
    stop();
  }

  function review() {
    if (!round?.options.length) return;
    if (driving ? !isFit() : !mirrors()) interrupt();
    if (!end && !begun && isFit()) drive();
  }

  function mirrorSteady() {
    if (frequencies()?.every(canFlicker) === false) return;
    const run = view().run(round, stage);
    const endsMs = performance.now() + 1000 * round.max_s;
    stop();
    end = eachFrame((timeMs) => (timeMs < endsMs && mirrors() ? run.draw(timeMs) : stop()));
  }

  scope.on("Round", (next) => {
    if (next.id === round?.id) return;
    stop();
    round = next;
    begun = latest.get("Onset")?.round_id === round.id;
    if (frequencies() && isOurs()) needFlicker(Math.max(0, ...frequencies()));
    review();
  });
  scope.onNew("Onset", ({ round_id: id }) => {
    if (id !== round?.id) return;
    if (driving && !begun) stop();
    begun = true;
    if (view().steady && mirrors()) mirrorSteady();
  });
  scope.onNew("Flash", ({ round_id: id, items }) => {
    if (id !== round?.id || !mirrors() || performance.now() - mirroredMs < MIRROR_PERIOD_MS) return;
    mirroredMs = performance.now();
    stop();
    stage.light(items);
    const timer = setTimeout(stop, MIRROR_LIT_MS);
    end = () => clearTimeout(timer);
  });
  scope.onNew(["Permission", "Role"], review);
  scope.onClose(interrupt);
}
