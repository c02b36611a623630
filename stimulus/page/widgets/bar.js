// The bar on every view, with the two things that must always be at hand: stop, and lights off.

import { h, setText, svg } from "../core/dom.js";
import { send, viewAddress } from "../core/link.js";
import { say } from "../core/words.js";
import { giveConsent, hasConsent } from "../timing/fitness.js";
import { battery } from "./robot.js";
import { askForConsent } from "./warning.js";

const stop = () => send("Stop");

export const stopButton = (selector = "button.stop") =>
  h(
    selector,
    { onpointerdown: stop, onclick: (event) => event.detail || stop() },
    say("bar.stop"),
    h("kbd", say("bar.stop_key")),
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

/** Whose calibration and history these are. */
function profile(scope, scene) {
  const element = h("bdi.profile-name");
  function show(name) {
    element.hidden = !name;
    setText(element, name ? say("bar.profile", { name }) : "");
  }
  show(scene.profile);
  scope.on("SetupStatus", ({ user, anonymous }) =>
    show(anonymous ? say("bar.nobody") : user || scene.profile),
  );
  return element;
}

export function bar(scope, scene, views) {
  const links = Object.keys(views).map((name) =>
    h("a", { href: viewAddress(name), "data-view": name }, say(`view.${name}`)),
  );
  const lights = h("button.lights-switch");
  const fullScreen = h(
    "button.quiet.full-screen",
    {
      hidden: !document.fullscreenEnabled,
      "aria-label": say("bar.full_screen"),
      title: say("bar.full_screen"),
    },
    svg(
      "svg",
      { viewBox: "0 0 20 20" },
      svg("path", { d: "M2 7V2h5M13 2h5v5M18 13v5h-5M7 18H2v-5" }),
    ),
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

  return h(
    "header.bar",
    h("img.brand", { src: "icons/robot.svg", alt: "bci-robot" }),
    h("nav", { "aria-label": say("bar.views") }, links, fullScreen),
    h(".who", profile(scope, scene), battery(scope)),
    lights,
    stopButton(),
  );
}
