// Taking a flight off its belt, and bringing back one that came off too soon.

import { send } from "../api.js";
import { time, toMinute } from "../clock.js";
import { h } from "../dom.js";
import { capitalised } from "../format.js";
import { icon } from "../icons.js";
import { change, state } from "../store.js";
import { showSuccess } from "../toast.js";
import { openDialog } from "./dialog.js";

export function askToFinish({ id, flight, carousel }) {
  return openDialog({
    name: "finish",
    view: () => ({
      title: `Take ${flight} off belt ${carousel}?`,
      confirm: "Finish",
      risky: true,
      body: h("p", "The screens will say “All delivered”. For half an hour you can bring it back under Finished."),
    }),
    async submit() {
      await send({ type: "finish", id });
      showSuccess(`${flight} is finished.`);
    },
  });
}

export function showFinished() {
  let refusal = null;

  async function bringBack({ id, flight, carousel }) {
    try {
      await send({ type: "keep", id });
      document.getElementById("finished")?.close();
      showSuccess(`${flight} is back on belt ${carousel}.`);
    } catch (error) {
      refusal = error.message;
      change();
    }
  }

  const rowView = (each) =>
    h(
      "tr",
      { key: each.id },
      h("th", h("b", each.flight), " ", each.origin),
      h("td", `belt ${each.carousel}`),
      h("td", time(toMinute(each.finished_at))),
      h(
        "td",
        h("button.small", { type: "button", "aria-label": `Bring back ${each.flight}`, onclick: () => bringBack(each) }, "Bring back"),
      ),
    );

  // New ones come last, so that no button moves under the pointer.
  const finished = () => (state.board?.finished ?? []).toSorted((a, b) => toMinute(a.finished_at) - toMinute(b.finished_at));
  return openDialog({
    name: "finished",
    view: () => ({
      title: "Finished in the last half hour",
      body: [
        finished().length ? h("table", h("tbody", finished().map(rowView))) : h("p.muted", "No flight."),
        refusal && h("p.callout.critical", { role: "alert" }, icon("critical"), capitalised(refusal)),
      ],
    }),
  });
}
