// The audit trail: every command, from the console, HTTP or MQTT, with its answer.

import { get } from "../api.js";
import { moment, toMinute } from "../clock.js";
import { h } from "../dom.js";
import { numberOf, placeName } from "../format.js";
import { icon } from "../icons.js";
import { showError } from "../toast.js";
import { openDialog } from "./dialog.js";

const SHOWN = 200;

const placeOf = ({ carousel, infeed }) => (carousel ? placeName("carousel", carousel) : placeName("infeed", infeed));
const bound = (word, iso) => (iso ? ` ${word} ${moment(toMinute(iso))}` : "");

const WORDS = new Map(
  Object.entries({
    select: (command) => `Adopt alternative ${command.alternative} of revision ${command.revision}`,
    set_weight: (command) => `Set the weight to ${command.weight}`,
    pin: ({ id, carousel, infeed, force }) =>
      `Pin ${numberOf(id)} to belt ${carousel}${infeed ? ` through ${infeed}` : ""}${force ? ", by force" : ""}`,
    unpin: (command) => `Unpin ${numberOf(command.id)}`,
    close: (command) => `Close ${placeOf(command)}${bound("from", command.from)}${bound("until", command.until)}`,
    open: (command) => `Reopen ${placeOf(command)}`,
    keep: (command) => `Keep ${numberOf(command.id)} on its belt${bound("until", command.until)}`,
    finish: (command) => `Finish ${numberOf(command.id)}`,
    set_border: (command) => `Set the border’s wait to ${command.minutes} min${bound("until", command.until)}`,
    malformed: (command) => `Not a command: ${command.message}`,
    announced: (command) => `Mark ${numberOf(command.id)} as announced`,
  }),
);

export async function showHistory() {
  const entries = await get(`audit?limit=${SHOWN}`).catch((error) => showError(error.message));
  if (!entries) return;
  const table = h(
    "div.entries",
    { tabindex: 0 },
    h(
      "table",
      h(
        "thead",
        h(
          "tr",
          ["Time", "Command", "From", "Answer"].map((name) => h("th", name)),
        ),
      ),
      h("tbody", entries.map(entryView)),
    ),
  );
  const body = entries.length ? table : h("p.muted", "No command has been given yet.");
  await openDialog({ name: "history", view: () => ({ title: "History of commands", body }) });
}

function entryView({ at, origin, command, ok, error }) {
  return h(
    "tr",
    h("th", moment(toMinute(at))),
    h("td", WORDS.get(command.type)?.(command) ?? JSON.stringify(command)),
    h("td.muted", origin),
    ok ? h("td", icon("done"), " Done") : h("td.critical.toned", icon("forbidden"), ` Refused: ${error}`),
  );
}
