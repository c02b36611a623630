import { h } from "../core/dom.js";
import { evidence } from "../widgets/evidence.js";
import { floor } from "../widgets/floor.js";
import { history } from "../widgets/history.js";
import { menu } from "./person.js";

export const overview = {
  stage: true,
  flashes: true,
  build: (scope, scene) =>
    h(
      ".overview",
      menu(scope, scene, { showEvidence: true }),
      floor(scope, scene),
      evidence(scope, 3),
      history(scope, scene),
    ),
};
