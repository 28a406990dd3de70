// Below the timeline: the choice of view, and the legend or a word on what to do next.

import { h, render } from "../dom.js";
import { icon } from "../icons.js";
import { change, state } from "../store.js";

const root = document.getElementById("toolbar");

export function drawToolbar() {
  render(
    root,
    choice("view", "Rows", [
      ["carousel", "Belts"],
      ["infeed", "Infeeds"],
    ]),
    choice("zoom", "Zoom", [
      [1, "1×"],
      [2, "2×"],
      [4, "4×"],
    ]),
    legendView(),
    h("p.hint", { class: { urgent: state.move || state.preview } }, hint()),
  );
}

function choice(name, label, options) {
  const button = ([value, text]) =>
    h("button", { "aria-pressed": state[name] === value, onclick: () => change({ [name]: value }) }, text);
  return h("div.choice", { role: "group", "aria-label": label }, options.map(button));
}

function legendView() {
  const sample = (name, meaning) => h(`li.sample.${name}`, { title: meaning }, name !== "planned" && icon(name), name);
  const swatch = (...shapes) => h("svg", { width: 22, height: 13, "aria-hidden": true }, shapes);
  return h(
    "ul.legend",
    { "aria-label": "Legend" },
    sample("planned", "The planner may still move it"),
    sample("pinned", "A person chose its belt"),
    sample("committed", "Passengers have been told its belt"),
    h("li", { title: "The number at the end of a bar; ~ marks an estimate" }, h("b", "123"), "bags"),
    state.view === "carousel"
      ? [
          h("li", swatch(h("path.fill", { d: "M1,13L9,3L21,13Z" })), "belt fill"),
          h("li", swatch(h("path.capacity", { d: "M0,6.5H22" })), "capacity"),
        ]
      : [
          h("li", swatch(h("path.trip", { d: "M0,4h22v6H0Z" })), "unloading"),
          h("li", swatch(h("path.queue", { d: "M0,6h22v2H0Z" })), "queueing"),
        ],
  );
}

function hint() {
  const { move, preview, view } = state;
  if (move?.by === "keys") return "↑ ↓ choose a belt · Enter drops · Esc cancels";
  if (move) return `Drop ${move.name} on a belt · Esc cancels`;
  if (preview) return `Preview: → marks the ${view === "carousel" ? "belt" : "infeed"} a flight would move to`;
  return view === "carousel"
    ? "Drag a flight to pin it · click it to see why"
    : "Click a flight to see why, or to pin it";
}
