// The page's words: the `page` part of stimulus/words, in the home's language. They come once,
// with the scene, so the page still has them when the host has gone.

let words = {};
let paradigms = {};

export function setLanguage(scene) {
  ({ words, paradigms = {} } = scene);
  document.documentElement.lang = scene.language;
}

export const knows = (key) => Object.hasOwn(words, key);

/** The words of `key`, with each $name replaced from `values`. */
export function say(key, values = {}) {
  if (!knows(key)) console.error(`words.missing: ${key}`);
  return (words[key] ?? key).replace(/\$(\w+)/g, (whole, name) => values[name] ?? whole);
}

/** The words of a name that a lab may have added, which then stands as it is. */
export const sayIfKnown = (group, name) =>
  knows(`${group}.${name}`) ? say(`${group}.${name}`) : name.replaceAll("_", " ");

/** What a round's target is called. */
export const nameOf = (target) => sayIfKnown("option", target);

/** What the person does in a round. Its stimulus tells, unless they answer without their EEG. */
export function wayOf({ paradigm, stimulus }) {
  const way = paradigms[paradigm]?.way;
  return ["presses", "supplied"].includes(way) ? way : stimulus;
}

/** A paradigm's title, its way of answering, and its instruction for a cued trial. */
export function wordsOf(paradigm) {
  const { title = paradigm, way = "supplied" } = paradigms[paradigm] ?? {};
  const translated = knows(`title.${way}`) ? say(`title.${way}`) : title;
  return { title: translated, way, instruction: say(`marked.${way}`) };
}
