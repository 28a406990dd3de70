// The timeline by keyboard.

import { select } from "../selection.js";
import { change, drawNow, state } from "../store.js";
import { cancelDrag, dragOver, drop, startDrag } from "./drag.js";
import { geometry } from "./geometry.js";
import { barElement } from "./timeline.js";

export function bindKeys(root) {
  root.addEventListener("keydown", (event) => {
    const id = event.target.closest(".bar")?.dataset.id;
    if (id === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
    const action = (state.move ? dragKeys(root) : navigationKeys(id))[event.key];
    if (!action) return;
    event.preventDefault();
    if (!event.repeat || event.key.startsWith("Arrow")) action();
  });
  // Some browsers click a button when Space comes up, even if its keydown was prevented.
  root.addEventListener(
    "keyup",
    (event) => event.key === " " && event.target.closest(".bar") && event.preventDefault(),
  );
  // A screen reader clicks without a pointer.
  root.addEventListener("click", (event) => {
    const id = event.target.closest(".bar")?.dataset.id;
    if (id !== undefined && event.detail === 0) select(id, { focus: true });
  });
  root.addEventListener("focusout", () => state.move?.by === "keys" && queueMicrotask(cancelDrag));
}

function navigationKeys(id) {
  const rows = geometry.rows.filter((row) => row.bars.length).map((row) => row.bars);
  const here = geometry.bars.get(id);
  const row = rows.findIndex((bars) => bars.includes(here));
  const index = rows[row].indexOf(here);
  const distance = (bar) => Math.abs(bar.left - here.left);
  const nearest = (bars) => bars?.reduce((best, bar) => (distance(bar) < distance(best) ? bar : best));
  return {
    ArrowLeft: () => goTo(rows[row][index - 1]),
    ArrowRight: () => goTo(rows[row][index + 1]),
    ArrowUp: () => goTo(nearest(rows[row - 1])),
    ArrowDown: () => goTo(nearest(rows[row + 1])),
    Home: () => goTo(rows[row][0]),
    End: () => goTo(rows[row].at(-1)),
    Enter: () => select(id, { focus: true }),
    " ": () => startDrag(id, "keys"),
  };
}

function dragKeys(root) {
  const carousels = state.airport.carousels.map((carousel) => carousel.id);
  const step = (by) => {
    dragOver(carousels[carousels.indexOf(state.move.target) + by] ?? state.move.target);
    drawNow();
    root.querySelector(".dragged")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  };
  return { ArrowUp: () => step(-1), ArrowDown: () => step(1), Enter: drop, " ": drop };
}

function goTo(bar) {
  if (!bar) return;
  change({ cursor: bar.id, selected: state.selected && bar.id });
  barElement(bar.id).focus();
}
