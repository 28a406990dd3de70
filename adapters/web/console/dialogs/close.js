// Closing a carousel or an infeed, now or for a period.

import { send } from "../api.js";
import { moment, nextTime, now, time, toIso } from "../clock.js";
import { h } from "../dom.js";
import { capitalised, count, placeName } from "../format.js";
import { icon } from "../icons.js";
import { change, state } from "../store.js";
import { showSuccess } from "../toast.js";
import { openDialog } from "./dialog.js";

const JUST_PAST = 60; // A start this recent means "already", not tomorrow.
const MOST_NAMED = 14;

export function askToClose(kind, id) {
  const name = placeName(kind, id);
  const opened = now();
  const form = { from: { timed: false, text: time(opened + 30) }, until: { timed: false, text: time(opened + 90) } };
  let period = { start: -Infinity, end: Infinity };

  function edit(field, changes) {
    Object.assign(form[field], changes);
    period = periodOf(form, opened);
    change();
  }

  return openDialog({
    name: "close",
    view: () => ({
      title: `Close ${name}?`,
      confirm: `Close ${name}`,
      blocked: !period,
      body: [
        boundView("from", "From", "now", form.from, edit),
        boundView("until", "Until", "it is reopened", form.until, edit),
        h(
          "div.outcome",
          period ? outcomeView(kind, id, period) : h("p.muted", "Write times like 14:30, in airport local time."),
        ),
      ],
    }),
    async submit() {
      const bound = (minute) => (Number.isFinite(minute) ? toIso(minute) : undefined);
      await send({ type: "close", [kind]: id, from: bound(period.start), until: bound(period.end) });
      showSuccess(`${capitalised(name)} is closed ${periodText(period)}.`);
    },
  });
}

// A text field, since a time field would follow the browser's habits (2:30 PM) and not the airport's.
function boundView(field, legend, openEnded, { timed, text }, edit) {
  const radio = (value, label) =>
    h(
      "label",
      h("input", {
        type: "radio",
        name: field,
        checked: timed === value,
        onchange: () => edit(field, { timed: value }),
      }),
      label,
    );
  return h(
    "div.bound",
    { role: "group", "aria-label": legend },
    h("b", legend),
    radio(false, openEnded),
    radio(true, "at"),
    h("input", {
      type: "text",
      inputmode: "numeric",
      size: 5,
      value: text,
      "aria-label": `${legend}, local time`,
      oninput: (event) => edit(field, { timed: true, text: event.target.value }),
    }),
  );
}

function periodOf({ from, until }, opened) {
  const start = from.timed ? read(from.text, opened - JUST_PAST) : -Infinity;
  const end = until.timed ? read(until.text, Math.max(start, opened) + 1) : Infinity;
  return start === null || end === null ? null : { start, end };
}

function read(text, earliest) {
  const [, hours, minutes] = text.trim().match(/^([01]?\d|2[0-4])[:.]?([0-5]\d)$/) ?? [];
  return hours ? nextTime(`${String(hours % 24).padStart(2, "0")}:${minutes}`, earliest) : null;
}

function periodText({ start, end }) {
  return `from ${start > now() ? moment(start) : "now"} until ${end < Infinity ? moment(end) : "it is reopened"}`;
}

function outcomeView(kind, id, period) {
  const during = ([start, end]) => start < period.end && end > Math.max(period.start, now());
  const flights = [...state.board.flights.values()].filter(
    (flight) => flight[kind] === id && during(flight.spans[kind]),
  );
  const told = kind === "carousel" ? flights.filter((flight) => flight.state === "committed") : [];
  return [
    h("p", `It will be closed ${periodText(period)}.`),
    h(
      "p",
      flights.length
        ? [h("b", `${count(flights.length, "flight")} will move: `), names(flights)]
        : "No flight is planned there then.",
    ),
    told.length > 0 &&
      h(
        "p.callout.caution",
        icon("announce"),
        `Passengers of ${names(told)} have been told this belt, and will need an announcement.`,
      ),
  ];
}

function names(flights) {
  const more = flights.length > MOST_NAMED ? ` and ${flights.length - MOST_NAMED} more` : "";
  return (
    flights
      .slice(0, MOST_NAMED)
      .map(({ flight }) => flight)
      .join(", ") + more
  );
}
