// One carousel or infeed: its name, its closures and the button that closes or reopens it.

import { moment, now } from "../clock.js";
import { askToClose } from "../dialogs/close.js";
import { h, px } from "../dom.js";
import { capitalised, percent, placeName } from "../format.js";
import { icon } from "../icons.js";
import { state } from "../store.js";
import { sendCommand } from "../toast.js";
import { fillTone, stripView } from "./strip.js";

const CLOSURE_LABEL = 260;

export function rowView(row, above, scale) {
  const closures = state.board.closuresOf(row.kind, row.place.id);
  const group = (each) => each.place.hall ?? each.place.kind;
  return h(
    `div.row.row-${row.kind}`,
    {
      key: `${row.kind} ${row.place.id}`,
      "data-place": row.place.id,
      class: { divided: above && group(above) !== group(row), aimed: state.move && state.move.target === row.place.id },
      style: { top: px(row.top), height: px(row.height) },
    },
    row.kind === "unassigned"
      ? h("div.head.critical.toned", icon("critical"), h("b", "No belt"))
      : headView(row, closures),
    h(
      "div.track",
      stripView(row, scale),
      closures.map((closure) => closureView(row, closure, scale)),
    ),
  );
}

function headView({ kind, place, height }, closures) {
  const name = placeName(kind, place.id);
  const closed = closures.some(({ start }) => start <= now());
  const [verb, onclick] = closed
    ? ["Reopen", () => reopen(kind, place.id)]
    : ["Close", () => askToClose(kind, place.id)];
  const about = kind === "carousel" ? `holds ${place.capacity} bags, shows ${place.display} flights` : place.kind;
  return h(
    "div.head",
    { class: { closed }, title: `${capitalised(name)}: ${about}` },
    h("b.name", { class: { long: place.id.length > 3 } }, place.id),
    h(
      "small.about",
      place.hall && height >= 32 && h("span.hall", `Hall ${place.hall}`),
      closed ? h("b.shut", "closed") : kind === "carousel" ? peakView(place.id) : h("span", place.kind),
    ),
    h("button.small", { class: { quiet: !closed }, "aria-label": `${verb} ${name}`, onclick }, verb),
  );
}

function reopen(kind, id) {
  sendCommand({ type: "open", [kind]: id }, `${capitalised(placeName(kind, id))} is open, with no closure planned.`);
}

function peakView(carousel) {
  const from = Math.floor(now());
  const ahead = (state.board.fill.get(carousel) ?? []).filter(({ minute }) => minute >= from);
  const peak = Math.max(0, ...ahead.map(({ share }) => share));
  return h("span.toned", { class: { [fillTone(peak)]: fillTone(peak) } }, `peak ${percent(peak)}`);
}

function closureView({ kind, place }, { start, end }, scale) {
  const left = Math.min(Math.max(0, scale.x(start)), scale.width);
  const width = Math.min(scale.width, scale.x(end)) - left;
  const period = [start > now() && `from ${moment(start)}`, end < Infinity && `until ${moment(end)}`];
  const lift = {
    "aria-label": `Lift the closures of ${placeName(kind, place.id)}`,
    onclick: () => reopen(kind, place.id),
  };
  return h(
    "div.closure",
    { class: { late: left > scale.width - CLOSURE_LABEL }, style: { left: px(left), width: px(width) } },
    h(
      "span",
      icon("forbidden"),
      ["Closed", ...period].filter(Boolean).join(" "),
      start > now() && h("button", lift, "Lift"),
    ),
  );
}
