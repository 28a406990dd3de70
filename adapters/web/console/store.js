// All that the views draw. They read `state`; whoever changes it calls `change`, and the page is drawn once per frame.

export const state = {
  connection: "connecting", // or "live", "lost", "locked"
  receivedAt: 0,
  airport: null,
  status: null,
  board: null,
  costs: new Map(), // of the latest plans, by revision
  alternatives: null,
  view: "carousel", // or "infeed"
  zoom: 1,
  query: "",
  selected: null, // the id of the flight whose panel is open
  cursor: null, // the id of the flight that the Tab key reaches
  preview: null, // the alternative whose moves the timeline shows
  move: null, // the flight being dragged to another carousel
  toast: null,
};

const views = [];
let frame = null;

export function addView(draw) {
  views.push(draw);
  return () => views.splice(views.indexOf(draw), 1);
}

export function change(changes = {}) {
  Object.assign(state, changes);
  frame ??= requestAnimationFrame(drawNow);
}

/** For a caller that must focus what it has just caused to be drawn. */
export function drawNow() {
  cancelAnimationFrame(frame);
  frame = null;
  for (const draw of [...views]) {
    try {
      draw();
    } catch (error) {
      reportError(error); // One broken view must not freeze the warnings.
    }
  }
}
