import { h } from "../core/dom.js";
import { withCamera } from "../widgets/camera.js";
import { headline } from "../widgets/headline.js";
import { notice } from "../widgets/notices.js";
import { progress, setup } from "../widgets/setup.js";
import { stage } from "../widgets/stage.js";

/** The menu with its words, or the set-up while that needs the whole screen. */
export const menu = (scope, scene, options) =>
  h(
    ".menu",
    setup(scope),
    h(
      ".in-use",
      headline(scope, scene),
      withCamera(scope, scene, stage(scope, scene, options)),
      progress(scope),
      notice(scope, scene),
    ),
  );

export const person = { title: "Person", stage: true, flashes: true, build: menu };
