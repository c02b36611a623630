// The bar on every view, with the two things that must always be at hand: stop, and lights off.

import { h, setText } from "../core/dom.js";
import { send, viewAddress } from "../core/link.js";
import { say } from "../core/words.js";
import { giveConsent, hasConsent } from "../timing/fitness.js";
import { battery, takenOver } from "./robot.js";
import { askForConsent } from "./warning.js";

const stop = () => send("Stop");

export const stopButton = (selector = "button.stop") =>
  h(
    selector,
    { onpointerdown: stop, onclick: (event) => event.detail || stop() },
    say("bar.stop"),
    h("kbd", "Space"),
  );

function listenForKeys() {
  const isTyping = (event) => event.target.matches?.("input[type=text]");
  addEventListener(
    "keydown",
    (event) => {
      if (event.key === "Escape" && !event.repeat) giveConsent(false);
      if (event.key !== " " || isTyping(event)) return;
      // Space only ever stops: it must not also press whichever button has the focus.
      event.preventDefault();
      if (!event.repeat) stop();
    },
    true,
  );
  addEventListener(
    "keyup",
    (event) => event.key === " " && !isTyping(event) && event.preventDefault(),
    true,
  );
  // In full screen the browser keeps Escape to itself, and all we see is full screen ending.
  document.addEventListener(
    "fullscreenchange",
    () => document.fullscreenElement || giveConsent(false),
  );
}

export function bar(scope, views) {
  const links = Object.entries(views).map(([name, { title }]) =>
    h("a", { href: viewAddress(name), "data-view": name }, title),
  );
  const lights = h("button.lights-switch");
  const fullScreen = h(
    "button.quiet.full-screen",
    { hidden: !document.fullscreenEnabled },
    "Full screen",
  );
  let isOn = false;
  lights.onclick = () => (isOn ? giveConsent(false) : askForConsent());
  fullScreen.onclick = () => document.documentElement.requestFullscreen();

  let view = {};
  let granted = false;
  function showLights() {
    isOn = view.flashes ? hasConsent() : granted;
    setText(lights, say(isOn ? "bar.lights_off" : "bar.lights_on"));
  }
  scope.on("View", (shown) => {
    view = shown;
    for (const link of links) link.ariaCurrent = link.dataset.view === view.name ? "page" : null;
    showLights();
  });
  scope.on("FlickerConsent", (consent) => (granted = consent.granted));
  scope.on(["FlickerConsent", "Permission"], showLights);
  listenForKeys();

  const brand = h(
    "span.brand",
    h("img", { src: "icons/robot.svg", alt: "" }),
    h("span", "bci-robot"),
  );
  return h(
    ".bar",
    brand,
    h("nav", { "aria-label": "Views" }, links),
    battery(scope),
    fullScreen,
    lights,
    stopButton(),
    takenOver(scope),
  );
}
