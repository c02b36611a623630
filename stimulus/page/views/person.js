import { h } from "../core/dom.js";
import { withCamera } from "../widgets/camera.js";
import { headline } from "../widgets/headline.js";
import { how } from "../widgets/how.js";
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
      how(scope, scene),
      withCamera(scope, scene, stage(scope, scene, options)),
      progress(scope),
    ),
  );

export const person = { stage: true, flashes: true, build: menu };
