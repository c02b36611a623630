// The page's own sound, which needs nothing of the host.

const EVERY_MS = 2000;
const reasons = new Set();
let audio = null;
let timer = 0;

/** Safari lets a page sound only if its audio was started during a click. */
export function allowSound() {
  audio ??= new AudioContext();
  if (audio.state !== "running") audio.resume();
}

function chime() {
  if (navigator.userActivation?.hasBeenActive === false) return;
  allowSound();
  if (audio.state !== "running") return;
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

/** Chimes for as long as any reason holds. */
export function sound(reason, holds) {
  if (holds) reasons.add(reason);
  else reasons.delete(reason);
  if (Boolean(timer) === reasons.size > 0) return;
  clearInterval(timer);
  timer = reasons.size ? setInterval(chime, EVERY_MS) : 0;
  if (timer) chime();
}
