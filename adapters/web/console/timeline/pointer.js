// Clicking and dragging flights.

import { select } from "../selection.js";
import { state } from "../store.js";
import { cancelDrag, dragOver, drop, startDrag } from "./drag.js";
import { geometry } from "./geometry.js";

const DRAG_THRESHOLD = 5;
const EDGE = 24;

export function bindPointer(root) {
  let press = null;

  root.addEventListener("pointerdown", (event) => {
    const id = event.target.closest(".bar")?.dataset.id;
    if (id === undefined || event.button !== 0) return;
    press = { id, x: event.clientX, y: event.clientY, dragged: false };
    // The timeline captures the pointer, not the bar, which a new plan may move or remove at any moment.
    root.setPointerCapture(event.pointerId);
  });

  root.addEventListener("pointermove", (event) => {
    if (!press) return;
    if (
      !press.dragged &&
      state.view === "carousel" &&
      Math.hypot(event.clientX - press.x, event.clientY - press.y) > DRAG_THRESHOLD
    ) {
      press.dragged = true;
      startDrag(press.id, "pointer");
    }
    if (!state.move) return;
    scrollAtEdge(root, event.clientY);
    dragOver(carouselUnder(root, event));
  });

  root.addEventListener("pointerup", () => {
    if (press?.dragged) drop();
    else if (press) select(press.id);
    press = null;
  });

  root.addEventListener("pointercancel", () => {
    press = null;
    cancelDrag();
  });
}

function carouselUnder(root, { clientX, clientY }) {
  const frame = root.getBoundingClientRect();
  if (clientX > frame.right || clientY < frame.top || clientY > frame.bottom) return null;
  const y = clientY - root.querySelector(".rows").getBoundingClientRect().top;
  return geometry.rows.find((row) => row.top <= y && y < row.top + row.height)?.place.id ?? null;
}

function scrollAtEdge(root, y) {
  const { top, bottom } = root.getBoundingClientRect();
  root.scrollBy(0, y < top + 2 * EDGE ? -EDGE / 2 : y > bottom - EDGE ? EDGE / 2 : 0);
}
