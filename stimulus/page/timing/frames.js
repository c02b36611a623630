// The screen's frames: how fast they come, whether they are regular, and how many are dropped.
// The animation loop runs only while something needs it.

const WINDOW = 90;
const ENOUGH = 30;
const JUDGE_EVERY = 15;
const MIN_HZ = 24;
const MAX_HZ = 500;

const users = new Set();
let intervalsMs = [];
let previousMs = null;
let running = false;
let count = 0;

export const frames = { periodMs: 0, trouble: "measuring", dropped: 0, onChange() {} };

/** With vsync every interval is a whole number of periods, dropped frames or not. */
function isOnGrid(intervals, periodMs) {
  // Some browsers round times to a millisecond.
  const slackMs = Math.max(0.15 * periodMs, Math.min(1, 0.24 * periodMs));
  const errorMs = (ms) => Math.abs(ms - periodMs * Math.round(ms / periodMs));
  return intervals.filter((ms) => errorMs(ms) <= slackMs).length >= 0.7 * intervals.length;
}

export function judge(intervals) {
  const sorted = [...intervals].sort((one, other) => one - other);
  const shortMs = sorted[Math.floor(sorted.length / 10)];
  const single = sorted.filter((ms) => Math.abs(ms - shortMs) <= Math.max(1, shortMs / 4));
  const periodMs = single.reduce((sum, ms) => sum + ms) / single.length;
  let trouble = "";
  if (periodMs < 1000 / MAX_HZ) trouble = "no_vsync";
  else if (!isOnGrid(sorted, periodMs)) {
    // A browser that misses every frame shows no interval of one period.
    trouble = [2, 3].some((n) => periodMs / n > 6 && isOnGrid(sorted, periodMs / n))
      ? "dropping"
      : "no_vsync";
  } else if (periodMs > 1000 / MIN_HZ) trouble = "slow";
  else if (single.length < sorted.length / 3) trouble = "dropping";
  return { periodMs: Math.max(periodMs, 0.1), trouble };
}

function measure(timeMs) {
  if (previousMs !== null) {
    const intervalMs = timeMs - previousMs;
    intervalsMs = [...intervalsMs.slice(1 - WINDOW), intervalMs];
    if (users.size && !frames.trouble) {
      frames.dropped += Math.max(0, Math.round(intervalMs / frames.periodMs) - 1);
    }
    if (intervalsMs.length >= ENOUGH && ++count % JUDGE_EVERY === 0) {
      const before = frames.trouble;
      Object.assign(frames, judge(intervalsMs));
      if (frames.trouble !== before) frames.onChange();
    }
  }
  previousMs = timeMs;
}

function frame(timeMs) {
  measure(timeMs);
  for (const user of [...users]) user(timeMs);
  running = users.size > 0 || Boolean(frames.trouble);
  if (running) requestAnimationFrame(frame);
}

function run() {
  if (running) return;
  running = true;
  previousMs = null;
  requestAnimationFrame(frame);
}

/** Calls `user` with each frame's time, until the returned function is called. */
export function eachFrame(user) {
  users.add(user);
  run();
  return () => users.delete(user);
}

export function measureAgain() {
  intervalsMs = [];
  previousMs = null;
  frames.trouble = "measuring";
  run();
}
