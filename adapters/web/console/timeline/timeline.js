// Draws the timeline.

import { h, px, render } from "../dom.js";
import { state } from "../store.js";
import { axisView, gridView, nowView } from "./axis.js";
import { barView } from "./bar.js";
import { dropCostsView } from "./drop-costs.js";
import { geometry, layOut } from "./geometry.js";
import { rowView } from "./row.js";

const HEAD_WIDTH = 152;
const AXIS_HEIGHT = 24;

const root = document.getElementById("timeline");

function vacancy() {
  if (state.connection !== "live") return "Not connected";
  return state.status.role === "standby" ? "This is the standby. The leader has the plan." : "Waiting for the first plan…";
}

export function drawTimeline() {
  if (!state.board) return render(root, h("p.vacant", vacancy()));
  layOut(Math.max(root.clientWidth - HEAD_WIDTH, 480) * state.zoom, root.clientHeight - AXIS_HEIGHT);
  const { scale, rows, bars, large } = geometry;
  const stop = tabStop();
  const style = { width: px(HEAD_WIDTH + scale.width), "--head": px(HEAD_WIDTH), "--axis": px(AXIS_HEIGHT) };
  render(
    root,
    h(
      "div.canvas",
      { style, class: { large, dragging: state.move, movable: state.view === "carousel" } },
      axisView(scale, state.view === "carousel" ? "Belt" : "Infeed"),
      h(
        "div.rows",
        { style: { height: px(geometry.height) } },
        gridView(scale),
        h(
          "div.bars.layer",
          nowView(scale),
          [...bars.values()].map((bar) => barView(bar, large, bar.id === stop)),
        ),
        rows.map((row, index) => rowView(row, rows[index - 1], scale)),
        state.move && dropCostsView(),
        !bars.size && h("p.vacant", "No arrivals are due. Flights appear here as the feed names them."),
      ),
    ),
  );
}

/** The Tab key reaches one flight, and the arrow keys the others. */
function tabStop() {
  return geometry.bars.has(state.cursor) ? state.cursor : geometry.rows.flatMap((row) => row.bars)[0]?.id;
}

export function barElement(id = tabStop()) {
  return [...root.querySelectorAll(".bar")].find((bar) => bar.dataset.id === id);
}
