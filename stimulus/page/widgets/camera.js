// What the robot sees. Its place depends on the dialogue's state alone, never on whether pictures
// come, so it moves the menu only when the menu changes anyway.

import { latest } from "../core/bus.js";
import { h, panel, setText } from "../core/dom.js";
import { send } from "../core/link.js";
import { say } from "../core/words.js";

const ON_ERRAND = ["executing", "checking_in", "stopping"];
const STALE_MS = 6000;
const state = () => latest.get("DialogueStatus")?.state;

/** A canvas that goes from one picture to the next with nothing blank in between. */
function screen(selector) {
  const canvas = h(selector, { hidden: true });
  const context = canvas.getContext("bitmaprenderer");
  let serial = 0;
  async function show(jpeg) {
    const mine = ++serial;
    // The browser decodes it off the thread that times the flashes.
    const bitmap = jpeg && (await createImageBitmap(asBlob(jpeg)).catch(() => null));
    if (mine !== serial || (jpeg && !bitmap)) return bitmap?.close?.();
    if (bitmap && (canvas.width !== bitmap.width || canvas.height !== bitmap.height))
      Object.assign(canvas, { width: bitmap.width, height: bitmap.height });
    context.transferFromImageBitmap(bitmap || null);
    canvas.hidden = !bitmap;
  }
  return [canvas, show];
}

function asBlob(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return new Blob([bytes], { type: "image/jpeg" });
}

/** Calls `listener` with the found object's picture once the errand is over, and "" at the next. */
function onFound(scope, listener) {
  let found = "";
  let before = state();
  scope.onNew("FoundPicture", ({ jpeg }) => (found = jpeg));
  scope.onNew("DialogueStatus", (status) => {
    if (status.state === before) return;
    if (status.state === "reporting" && ON_ERRAND.includes(before)) listener(found);
    else if (before !== "reporting" && !ON_ERRAND.includes(before)) listener((found = ""));
    before = status.state;
  });
}

function view(scope) {
  const [live, showLive] = screen("canvas.live");
  const [found, showFound] = screen("canvas.found");
  const note = h("span.note");
  let timer = 0;
  scope.onNew("CameraView", ({ jpeg }) => {
    if (!ON_ERRAND.includes(state())) return;
    showLive(jpeg);
    clearTimeout(timer);
    timer = setTimeout(showLive, STALE_MS, "");
  });
  scope.on("DialogueStatus", (status) => {
    const isOn = ON_ERRAND.includes(status.state);
    setText(note, say(isOn ? "camera.silent" : "camera.off"));
    if (!isOn && status.state !== "reporting" && !live.hidden) showLive("");
  });
  onFound(scope, showFound);
  return h(".camera-view", { role: "img", "aria-label": say("camera.title") }, note, live, found);
}

/** For whoever has put the object on the robot's tray. */
function loadedButton(scope) {
  const button = h("button.primary.loaded", { hidden: true, onclick: () => send("Loaded") });
  scope.on(["LoadWanted", "DialogueStatus"], () => {
    const label = latest.get("LoadWanted")?.label;
    button.hidden = !(label && ON_ERRAND.includes(state()));
    setText(button, `${say("camera.loaded")} ${label ?? ""}`);
  });
  return button;
}

/** The stage, with the camera beside it during an errand. */
export function withCamera(scope, scene, stage) {
  const side = h(".camera-side", { hidden: true }, scene.camera && view(scope));
  const element = h(".with-camera", stage, side, loadedButton(scope));
  let before = "";
  scope.on("DialogueStatus", (status) => {
    if (status.state === before) return;
    const reports = status.state === "reporting" && ON_ERRAND.includes(before);
    side.hidden = !(scene.camera && (reports || ON_ERRAND.includes(status.state)));
    element.classList.toggle("reporting", reports);
    before = status.state;
  });
  return element;
}

/** The found object stays beside the words that tell of it, until something else is chosen. */
export function keepsake(scope) {
  const [canvas, show] = screen("canvas.keepsake");
  onFound(scope, show);
  scope.onNew("Chosen", () => canvas.hidden || show(""));
  return canvas;
}

export const cameraPanel = (scope, scene) =>
  panel(
    "camera",
    say("camera.title"),
    scene.camera ? view(scope) : h(".camera-view", h("span.note", say("camera.hidden"))),
    loadedButton(scope),
  );
