// The socket, and the server's clock as seen through it.

import { emit, latest } from "./bus.js";

const token = new URLSearchParams(location.hash.slice(1)).get("token") ?? "";
const RETRY_MS = 1000;
const FIRST_PINGS = 8;
const PINGS_KEPT = 30;
const PING_LIFE_MS = 60_000;

let socket = null;
let pings = [];

/** Of these types, more than the latest message matters. */
export const kept = { DisplayStatus: new Map(), FlashPlan: [] };

export const withToken = (path) => `${path}?token=${encodeURIComponent(token)}`;
export const viewAddress = (view) => `#${new URLSearchParams({ token, view })}`;

export async function fetchJson(path) {
  const response = await fetch(withToken(path));
  if (!response.ok) throw Object.assign(new Error(path), { refused: response.status === 403 });
  return response.json();
}

export const loadScene = () => fetchJson("scene");
export const isOpen = () => socket?.readyState === WebSocket.OPEN;

export function send(type, fields = {}) {
  if (isOpen()) socket.send(JSON.stringify({ type, ...fields }));
}

export const isSynchronised = () => pings.length >= FIRST_PINGS;

/** A `performance.now()` time on the server's clock, by the quickest recent round trip. */
export function serverSeconds(timeMs) {
  const best = pings.reduce((one, other) => (other.tripMs < one.tripMs ? other : one));
  return timeMs / 1000 + best.offsetS;
}

const ping = () => send("Ping", { sent_ms: performance.now() });

function hearPong({ sent_ms: sentMs, server_s: serverS }) {
  const nowMs = performance.now();
  const offsetS = serverS - (sentMs + nowMs) / 2000;
  const tripMs = nowMs - sentMs;
  // A trip bounds the offset, so one that contradicts it is from before a clock jumped (sleep).
  const agrees = (old) => Math.abs(old.offsetS - offsetS) * 1000 <= (old.tripMs + tripMs) / 2 + 5;
  pings = pings.filter((old) => agrees(old) && nowMs - old.atMs < PING_LIFE_MS);
  pings = [...pings, { offsetS, tripMs, atMs: nowMs }].slice(-PINGS_KEPT);
  if (!isSynchronised()) ping();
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
