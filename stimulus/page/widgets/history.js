// Live entries come over the socket. Those from before them are read from the session log.

import { h, panel, percent } from "../core/dom.js";
import { fetchJson, send } from "../core/link.js";
import { knows, say } from "../core/words.js";
import { remedy } from "./errand.js";

const MOST_LIVE = 2000;
/** The log and the socket stamp the same entry on different nodes. */
const SAME_S = 1;

const wordsOf = (entry) => entry.cell?.label ?? entry.text;
const isSame = (one, other) =>
  Math.abs(one.clock_time_s - other.clock_time_s) < SAME_S && wordsOf(one) === wordsOf(other);

function told({ text, urgent, kind, detail }) {
  if (kind === "note") return h("bdi", say("history.note", { text: detail }));
  if (kind === "stop") {
    const key = knows(`stopped.${detail}`) ? `stopped.${detail}` : "stopped.other";
    return h("bdi", say(key, { source: detail || "ROS" }));
  }
  if (kind !== "failure") return h(urgent ? "bdi.urgent" : "bdi", text);
  const mark = h("b", `✕ ${say("errand.failed")} `);
  return h("span.failed", mark, h("bdi", text), h("small", remedy(detail)));
}

function line(entry) {
  const at = new Date(1000 * entry.clock_time_s);
  const isToday = at.toDateString() === new Date().toDateString();
  const day = isToday ? "" : `${at.toLocaleDateString([], { month: "short", day: "numeric" })} `;
  const time = day + at.toLocaleTimeString([], { hourCycle: "h23" });
  if (!entry.cell) return h("li", h("time", time), told(entry));
  const sure = say("history.sure", { share: percent(entry.probability) });
  const choice = h(
    "span",
    `${say("history.chose")} `,
    h("bdi.choice", entry.cell.label),
    " ",
    h("span.sure", sure),
  );
  return h("li", h("time", time), choice);
}

function noteForm() {
  const text = h("input", { type: "text", maxlength: 200, placeholder: say("history.add_note") });
  text.setAttribute("aria-label", say("history.note_field"));
  function onsubmit(event) {
    event.preventDefault();
    const words = text.value.replace(/[\x00-\x1f\x7f]/g, " ").trim();
    if (words) send("OperatorNote", { text: words });
    text.value = "";
    text.blur(); // so that Space stops the robot again
  }
  return h("form.note", { onsubmit }, text);
}

export function history(scope, scene, { notes = false } = {}) {
  const isLogged = scene.routes?.includes("/history");
  const list = h("ol", { tabindex: 0 });
  const earlier = h("li", h("button.quiet", { onclick: () => readLog() }, say("history.earlier")));
  const drawn = new WeakMap();
  let live = [];
  let logged = [];
  let more = false;
  let reading = 0;
  let user = null;

  function draw() {
    const isLive = (entry) => live.some((other) => isSame(entry, other));
    const lines = [...logged.filter((entry) => !isLive(entry)), ...live].map(lineOf).reverse();
    if (!lines.length) lines.push(h("li.empty", say("history.empty")));
    list.replaceChildren(...lines, ...(more ? [earlier] : []));
  }

  function lineOf(entry) {
    if (!drawn.has(entry)) drawn.set(entry, line(entry));
    return drawn.get(entry);
  }

  async function readLog() {
    const mine = ++reading;
    const before = logged[0]?.clock_time_s ?? (live[0] && live[0].clock_time_s + SAME_S);
    const page = await fetchJson("history", before && String(before)).catch(() => null);
    if (!page || mine !== reading) return;
    [logged, more] = [[...page.entries, ...logged], page.more];
    draw();
  }

  function startAnew(entries) {
    [live, logged, more] = [[...entries], [], false];
    if (isLogged) readLog();
    draw();
  }

  scope.on("History", ({ entries }) => {
    // The socket carries only the last entries. Where they do not join on, the log has the rest.
    const joint = entries.findLastIndex((each) => each.clock_time_s === live.at(-1)?.clock_time_s);
    if (joint < 0 || live.length > MOST_LIVE) return startAnew(entries);
    // This page may be flashing, so a new entry must cost no more than its own line.
    const news = entries.slice(joint + 1);
    live.push(...news);
    if (news.some((entry) => logged.some((other) => isSame(entry, other)))) draw();
    else list.prepend(...news.map(lineOf).reverse());
  });
  scope.on("SetupStatus", (status) => {
    if (status.user !== user) startAnew(user === null ? live : []);
    user = status.user;
  });
  draw();
  return panel("history", say("history.title"), list, notes && isLogged && noteForm());
}
