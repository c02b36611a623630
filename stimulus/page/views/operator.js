import { h } from "../core/dom.js";
import { alarmControls } from "../widgets/alarm.js";
import { stopButton } from "../widgets/bar.js";
import { cameraPanel } from "../widgets/camera.js";
import { evidence } from "../widgets/evidence.js";
import { floor } from "../widgets/floor.js";
import { head } from "../widgets/head.js";
import { history } from "../widgets/history.js";
import { actions, progress, setup } from "../widgets/setup.js";
import { status } from "../widgets/status.js";
import { traces } from "../widgets/traces.js";

function build(scope, scene) {
  const state = status(scope, scene);
  state.append(
    progress(scope),
    actions(scope, (step) => step === "use"),
    alarmControls(scope),
  );
  const panels = [
    state,
    floor(scope, scene),
    cameraPanel(scope, scene),
    traces(scope),
    head(scope),
    evidence(scope, 5),
    history(scope, scene, { notes: true }),
  ];
  return h(".menu", setup(scope), h(".in-use.operator", stopButton("button.stop.large"), panels));
}

export const operator = { build };
