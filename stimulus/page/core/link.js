// The socket, and the server's clock as seen through it.

import { emit, latest } from "./bus.js";

const token = new URLSearchParams(location.hash.slice(1)).get("token") ?? "";
const RETRY_MS = 1000;
const PINGS_KEPT = 40;
const GOOD_S = 0.002;

let socket = null;
let pings = [];
let synchronised = false;

/** Of these types, more than the latest message matters. */
export const kept = { DisplayStatus: new Map(), FlashPlan: [] };

export const withToken = (path) => `${path}?token=${encodeURIComponent(token)}`;
export const viewAddress = (view) => `#${new URLSearchParams({ token, view })}`;

export async function fetchJson(path, body) {
  const response = await fetch(withToken(path), body ? { method: "POST", body } : {});
  if (!response.ok) throw Object.assign(new Error(path), { refused: response.status === 403 });
  return response.json();
}

export const loadScene = () => fetchJson("scene");
export const isOpen = () => socket?.readyState === WebSocket.OPEN;

export function send(type, fields = {}) {
  if (isOpen()) socket.send(JSON.stringify({ type, ...fields }));
}

// The server stamps each ping between its sending and its return, which bounds the offset between
// the clocks from both sides. The tightest bounds of the recent pings hold together.
const lowS = () => Math.max(...pings.map((each) => each.lowS));
const highS = () => Math.min(...pings.map((each) => each.highS));

export const isSynchronised = () => synchronised;

/** A `performance.now()` time on the server's clock. */
export const serverSeconds = (timeMs) => timeMs / 1000 + (lowS() + highS()) / 2;

const ping = () => send("Ping", { sent_ms: performance.now() });

function hearPong({ sent_ms: sentMs, server_s: serverS }) {
  const bounds = { lowS: serverS - performance.now() / 1000, highS: serverS - sentMs / 1000 };
  // Bounds that contradict the new ones have drifted, or are from before the computer slept.
  const agrees = (old) => old.lowS <= bounds.highS + GOOD_S && old.highS >= bounds.lowS - GOOD_S;
  pings = [...pings.filter(agrees), bounds].slice(-PINGS_KEPT);
  synchronised ||= highS() - lowS() <= GOOD_S || pings.length === PINGS_KEPT;
  if (!synchronised) ping();
}

function hear(message) {
  if (message.type === "Pong") return hearPong(message);
  if (message.type === "DisplayStatus") kept.DisplayStatus.set(message.device, message);
  if (message.type === "FlashPlan") kept.FlashPlan = [...kept.FlashPlan.slice(-400), message];
  emit(message);
}

export function connect() {
  socket = new WebSocket(`ws://${location.host}/${withToken("socket")}`);
  const pinging = setInterval(ping, 1000);
  socket.onopen = () => {
    emit({ type: "Link", open: true });
    ping();
  };
  socket.onmessage = (event) => JSON.parse(event.data).forEach(hear);
  socket.onclose = () => {
    clearInterval(pinging);
    pings = [];
    synchronised = false;
    latest.delete("Role");
    emit({ type: "Link", open: false });
    setTimeout(reconnect, RETRY_MS);
  };
}

function reconnect() {
  loadScene().then(connect, (error) => {
    if (error.refused) emit({ type: "Link", open: false, refused: true });
    else setTimeout(reconnect, RETRY_MS);
  });
}
