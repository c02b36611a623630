// The call for help: steady, since blinking is a hazard, and audible, until a carer ends it.

import { h } from "../core/dom.js";
import { send } from "../core/link.js";
import { say } from "../core/words.js";

let audio = null;

function chime() {
  // Browsers allow sound only once the page has been touched.
  if (navigator.userActivation?.hasBeenActive === false) return;
  audio ??= new AudioContext();
  if (audio.state !== "running") return void audio.resume();
  [880, 660].forEach((frequency, index) => {
    const startS = audio.currentTime + 0.3 * index;
    const tone = new OscillatorNode(audio, { frequency });
    const volume = new GainNode(audio);
    volume.gain.setValueAtTime(0.3, startS).exponentialRampToValueAtTime(0.001, startS + 0.6);
    tone.connect(volume).connect(audio.destination);
    tone.start(startS);
    tone.stop(startS + 0.6);
  });
}

export function alarm(scope) {
  const banner = h(
    ".alarm",
    { role: "alert", hidden: true },
    h("img", { src: "icons/help.svg", alt: "" }),
    h("strong", say("alarm")),
    h("button", { onclick: () => send("EndAlarm") }, say("alarm_end")),
  );
  let timer = 0;
  scope.on("Alarm", ({ active }) => {
    banner.hidden = !active;
    document.body.classList.toggle("alarmed", active);
    document.title = active ? say("alarm") : "bci-robot";
    clearInterval(timer);
    if (!active) return;
    timer = setInterval(chime, 2000);
    chime();
  });
  return banner;
}
