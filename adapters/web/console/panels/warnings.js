// What needs a person, the most urgent first.

import { now, time, toMinute } from "../clock.js";
import { h, render } from "../dom.js";
import { capitalised, count } from "../format.js";
import { icon } from "../icons.js";
import { select } from "../selection.js";
import { change, state } from "../store.js";
import { sendCommand, speak } from "../toast.js";
import { watchActivity } from "./user-activity.js";

const TONES = { critical: "urgent", caution: "to watch", notice: "to note" };
const CAUTIONS = [
  ...["late_bags", "display_full", "late_infeed", "pin_suspended", "likely_codeshare", "likely_retimed", "overdue"],
  ...["compiling", "clock", "airport", "standby"],
];
// These can concern every flight, so that many of a kind fold into one line.
const NOTICES = {
  estimated_bags: (many) => `${count(many, "flight")} have estimated bag counts, marked ~`,
  unknown_stand: (many) => `${count(many, "flight")} have no known stand`,
  no_terminal: (many) => `${count(many, "flight")} name no terminal, so they are planned here`,
};
const FOLD_FROM = 3;

const root = document.getElementById("warnings");
const unfolded = new Set();
const isUserActive = watchActivity(root, 5000);
let listed = [];
let spoken = new Set();

export function drawWarnings() {
  const warnings = currentWarnings();
  listed = isUserActive() ? keepOrder(listed, warnings) : warnings;
  const tally = Object.entries(TONES).map(([tone, words]) => {
    const many = warnings.filter((warning) => warning.tone === tone).length;
    return many > 0 && h(`span.${tone}.toned`, icon(tone), ` ${many} ${words}`);
  });
  render(
    root,
    h("div.heading", h("h2", "Warnings"), h("p.tally", tally)),
    h(
      "ul",
      { tabindex: -1 },
      listed.filter(({ kind }) => !NOTICES[kind]).map(warningView),
      Object.keys(NOTICES).map((kind) =>
        noticesView(
          kind,
          listed.filter((warning) => warning.kind === kind),
        ),
      ),
      !listed.length && state.board && h("li.muted", icon("done"), " Nothing needs your attention."),
    ),
  );
  speakNew(warnings.filter(({ tone }) => tone === "critical"));
}

function currentWarnings() {
  const { connection, status, board } = state;
  const since = board ? ` This is the plan as of ${time(now())}.` : "";
  const lost =
    connection === "lost"
      ? [{ kind: "connection", message: `The connection to the dispatcher is lost.${since} Trying again…` }]
      : [];
  const rank = ({ tone }) => Object.keys(TONES).indexOf(tone);
  return [...lost, ...(status?.alerts ?? []), ...(board?.warnings ?? [])]
    .map((warning) => ({ ...warning, tone: toneOf(warning), key: `${warning.kind} ${warning.id ?? warning.carousel}` }))
    .sort((a, b) => rank(a) - rank(b));
}

/** Keeps the order while the user is active: an ended warning stays, struck out, and a new one goes last. */
function keepOrder(shown, warnings) {
  const current = new Map(warnings.map((warning) => [warning.key, warning]));
  const kept = shown.map((warning) => current.get(warning.key) ?? { ...warning, over: true });
  return [...kept, ...warnings.filter(({ key }) => !shown.some((warning) => warning.key === key))];
}

function toneOf({ kind, carousel, at }) {
  if (kind === "overflow")
    return state.board.fill.get(carousel).some(({ minute, share }) => share > 1 && minute === toMinute(at))
      ? "critical"
      : "caution";
  return NOTICES[kind] ? "notice" : CAUTIONS.includes(kind) ? "caution" : "critical";
}

function warningView(warning) {
  const { key, kind, tone, message, id, over } = warning;
  const flight = id ?? largestFlight(warning);
  const announced = () => sendCommand({ type: "announced", id }, "Noted as announced.");
  return h(
    `li.warning.callout.${tone}`,
    { key, class: { over } },
    icon({ announcement: "announce", overdue: "overdue", late_bags: "overdue" }[kind] ?? tone),
    flight
      ? h("button.about", { onclick: (event) => select(flight, { focus: event.detail === 0 }) }, message)
      : h("span.about", capitalised(message)),
    kind === "announcement" &&
      h(
        "button.small",
        { onclick: over ? null : announced, "aria-disabled": Boolean(over), "aria-label": `Done: ${message}` },
        "Done",
      ),
  );
}

/** For a warning about a carousel: the largest flight on it at that time. */
function largestFlight({ carousel, at }) {
  if (!carousel) return null;
  const there = (flight) =>
    flight.carousel === carousel && flight.onBlock <= toMinute(at) && toMinute(at) < flight.spans.carousel[1];
  const claiming = (flight) => flight.firstBag <= toMinute(at);
  return [...state.board.flights.values()].filter(there).sort((a, b) => claiming(b) - claiming(a) || b.bags - a.bags)[0]
    ?.id;
}

function noticesView(kind, notices) {
  if (notices.length < FOLD_FROM) return notices.map(warningView);
  const open = unfolded.has(kind);
  function onclick() {
    unfolded[open ? "delete" : "add"](kind);
    change();
  }
  return [
    h(
      "li.warning.callout.notice",
      { key: kind },
      icon("notice"),
      h("span.about", NOTICES[kind](notices.length)),
      h("button.small", { "aria-expanded": open, onclick }, open ? "Hide" : "Show"),
    ),
    open && notices.map(warningView),
  ];
}

function speakNew(urgent) {
  const news = urgent.filter(({ key }) => !spoken.has(key));
  if (news.length) speak(news.map(({ message }) => message).join(". "));
  spoken = new Set(urgent.map(({ key }) => key));
}
