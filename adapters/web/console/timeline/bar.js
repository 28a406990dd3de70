// One flight on the timeline.

import { now, time } from "../clock.js";
import { h, px } from "../dom.js";
import { placeName } from "../format.js";
import { icon } from "../icons.js";
import { matches } from "../matching.js";
import { state } from "../store.js";

const INSET = 10;
const ICON = 13;
const LONGEST_LABEL = 150;

const ruler = document.createElement("canvas").getContext("2d");
const typeface = getComputedStyle(document.documentElement).fontFamily;

function textWidth(text, large, weight) {
  ruler.font = `${weight} ${large ? 12 : 11}px ${typeface}`;
  return Math.ceil(ruler.measureText(text.replace(/\d/g, "0")).width);
}

function marks(flight) {
  const settled = ["pinned", "committed"].includes(flight.state) && flight.state;
  const isLate = flight.overdue || flight.late;
  const others = [flight.needs_announcement && "announce", isLate && "overdue", isWaiting(flight) && "deferred"];
  return [settled, ...others].filter(Boolean);
}

const isWaiting = (flight) => flight.notBefore > now();

/** During a preview, each flight that could move keeps room for the tag that says where to, whichever plan is shown. */
export function labelWidths(flight, large) {
  const label = INSET + ICON * marks(flight).length + Math.min(textWidth(flight.flight, large, 600), LONGEST_LABEL);
  return { label, room: label + (state.preview && flight.state !== "committed" ? tagWidth(large) : 0) };
}

function tagWidth(large) {
  const places = state.airport[`${state.view}s`].map(({ id }) => id);
  const longest = places.reduce((best, id) => (id.length > best.length ? id : best));
  return textWidth(`→${longest}`, large, 700) + 4;
}

export function barView(bar, large, tabStop) {
  const { flight } = bar;
  const target = previewedPlace(flight);
  const faded = state.preview ? !target : Boolean(state.query.trim()) && !matches(flight, state.query);
  const alarms = { unannounced: flight.needs_announcement, overdue: flight.overdue || flight.late };
  return h(
    `button.bar.${flight.state}`,
    {
      key: flight.id,
      "data-id": flight.id,
      "aria-label": description(flight),
      title: state.move ? null : description(flight),
      tabindex: tabStop ? 0 : -1,
      class: {
        faded,
        ...alarms,
        selected: flight.id === state.selected,
        "drag-source": flight.id === state.move?.id,
        moving: target,
      },
      style: { left: px(bar.left), top: px(bar.top), width: px(target ? bar.room : bar.width), height: px(bar.height) },
    },
    marks(flight).map(icon),
    h("b", flight.flight),
    target ? h("span.tag", `→${target}`) : h("span.detail", detail(bar, large)),
  );
}

function previewedPlace(flight) {
  const place = state.preview?.moves.find((move) => move.id === flight.id)?.[`to_${state.view}`];
  return flight.state !== "committed" && place !== flight[state.view] && place;
}

/** As much as fits whole. */
function detail({ flight, width }, large) {
  if (!flight.bags) return "";
  const bags = `${flight.bags_estimated ? "~" : ""}${flight.bags}`;
  const other = state.view === "infeed" && flight.carousel ? `belt ${flight.carousel}` : flight.origin;
  const choices = [other && (large || state.zoom > 1) && `${other} · ${bags}`, bags];
  const spare = width - labelWidths(flight, large).label - 3;
  return choices.find((text) => text && textWidth(text, large, 400) <= spare);
}

function description(flight) {
  if (!flight.carousel) return `${flight.flight}, no belt: ${flight.reason}`;
  return [
    `${flight.flight}${flight.origin ? ` from ${flight.origin}` : ""}`,
    `${flight.state} on ${placeName("carousel", flight.carousel)} through ${placeName("infeed", flight.infeed)}`,
    `${flight.bags_estimated ? "about " : ""}${flight.bags} bags from ${time(flight.firstBag)} to ${time(flight.lastBag)}`,
    flight.needs_announcement && "needs an announcement",
    flight.overdue && "overdue",
    flight.late && `${flight.late.replace("_", " ")} late`,
    isWaiting(flight) && `not before ${time(flight.notBefore)}`,
  ]
    .filter(Boolean)
    .join(", ");
}
