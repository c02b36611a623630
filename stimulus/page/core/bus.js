// Messages by type: the server's, and a few of the page's own (Link, View, Permission).

const listeners = new Map();
export const latest = new Map();

export function emit(message) {
  latest.set(message.type, message);
  for (const listener of [...(listeners.get(message.type) ?? [])]) listener(message);
}

/** Holds what a view listens to, and lets go of it all when the view closes. */
export class Scope {
  #undo = [];

  /** Calls `listener` with the latest message of each type, and with every later one. */
  on(types, listener) {
    this.onNew(types, listener);
    for (const type of [types].flat()) if (latest.has(type)) listener(latest.get(type));
  }

  onNew(types, listener) {
    for (const type of [types].flat()) {
      if (!listeners.has(type)) listeners.set(type, new Set());
      listeners.get(type).add(listener);
      this.onClose(() => listeners.get(type).delete(listener));
    }
  }

  onClose(action) {
    this.#undo.push(action);
  }

  close() {
    for (const action of this.#undo.splice(0)) action();
  }
}
