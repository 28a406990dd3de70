// The keys that work anywhere on the page.

import { dropChoice } from "./panels/choice.js";
import { deselect } from "./selection.js";
import { change, drawNow, state } from "./store.js";
import { cancelDrag } from "./timeline/drag.js";
import { barElement } from "./timeline/timeline.js";

export const showHelp = () => document.getElementById("help").showModal();

const SHORTCUTS = {
  "/": () => document.querySelector("#search input").focus(),
  "?": showHelp,
  t: () => state.board && barElement()?.focus(),
  w: () => document.querySelector("#warnings ul").focus(),
  a() {
    deselect();
    drawNow();
    document.querySelector("#alternatives button, #alternatives input")?.focus();
  },
};

export function bindShortcuts() {
  document.addEventListener("keydown", (event) => {
    // A held Enter key would open a dialog, confirm it, and press whatever is next.
    if (event.key === "Enter" && event.repeat) return event.preventDefault();
    if (event.altKey || event.ctrlKey || event.metaKey || document.querySelector("dialog[open]")) return;
    if (event.key === "Escape") return cancel();
    const action = SHORTCUTS[event.key.toLowerCase()];
    if (!action || event.target.matches("input[type=text]")) return;
    event.preventDefault();
    action();
  });
}

function cancel() {
  if (state.move) cancelDrag();
  else if (state.query) change({ query: "" });
  else if (document.activeElement.matches("#search input")) document.activeElement.blur();
  else if (state.selected) deselect();
  else dropChoice();
}
