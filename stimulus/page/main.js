import { Scope } from "./core/bus.js";
import { keepAwake } from "./core/awake.js";
import { h } from "./core/dom.js";
import { connect, loadScene } from "./core/link.js";
import { setLanguage } from "./core/words.js";
import { describeView } from "./timing/fitness.js";
import { VIEWS } from "./views/index.js";
import { alarm, onBreak } from "./widgets/alarm.js";
import { bar } from "./widgets/bar.js";
import { studyCue } from "./widgets/cue.js";
import { hostNotice } from "./widgets/host.js";
import { learning } from "./widgets/learning.js";
import { lowStorage, notRecording, refusal } from "./widgets/notices.js";
import { takenOver } from "./widgets/robot.js";
import { listenForSwitch } from "./widgets/switch.js";
import { warning } from "./widgets/warning.js";

const address = () => new URLSearchParams(location.hash.slice(1));

function start(scene) {
  setLanguage(scene);
  const page = new Scope();
  const main = h("main", { tabindex: 0 });
  const token = address().get("token");
  const banners = [alarm, hostNotice, takenOver, onBreak, notRecording, lowStorage, studyCue];
  banners.push(learning);
  document.body.replaceChildren(
    bar(page, scene, VIEWS),
    ...banners.map((banner) => banner(page)),
    h(".below", main, warning(page)),
  );
  let shown = new Scope();

  function show() {
    if (address().get("token") !== token) return location.reload();
    const name = [address().get("view"), scene.view].find((each) => Object.hasOwn(VIEWS, each));
    const view = VIEWS[name];
    shown.close();
    shown = new Scope();
    document.body.dataset.view = name;
    describeView({ name, stage: Boolean(view.stage), flashes: Boolean(view.flashes) });
    main.replaceChildren(view.build(shown, scene));
  }

  addEventListener("hashchange", show);
  keepAwake();
  if (scene.switch_key) listenForSwitch(scene.switch_key);
  show();
  connect();
}

loadScene().then(start, async () => {
  setLanguage(await (await fetch("words.json")).json());
  document.body.replaceChildren(refusal());
  addEventListener("hashchange", () => location.reload());
});
