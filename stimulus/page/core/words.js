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

/** A paradigm brings its own words: its title, and its instruction for a cued trial. */
export const wordsOf = (paradigm) => paradigms[paradigm] ?? { title: paradigm, instruction: "" };
