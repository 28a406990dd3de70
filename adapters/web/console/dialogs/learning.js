// What the daemon has learnt today, how well it predicts, and the wait at the border, which a person may set.

import { send } from "../api.js";
import { now, time, toIso, toMinute } from "../clock.js";
import { h } from "../dom.js";
import { count, minutes } from "../format.js";
import { change, state } from "../store.js";
import { showSuccess } from "../toast.js";
import { openDialog } from "./dialog.js";

const VALUES = {
  unload_minutes: ["Unloading", "min"],
  bags_per_minute: ["Feeding", "bags/min"],
  late_minutes: ["Late against ETAs", "min"],
  border_minutes: ["Border wait", "min"],
};
const SOURCES = { feed: "the feed", person: "a person" };

export function showLearning() {
  const form = { wait: "", lasting: "60" };
  const isValid = () => /^\d+$/.test(form.wait) && /^0*[1-9]\d{0,3}$/.test(form.lasting);

  function field(name, label, more) {
    function oninput(event) {
      form[name] = event.target.value.trim();
      change();
    }
    return h("input", { type: "text", inputmode: "numeric", size: 3, value: form[name], "aria-label": label, oninput, ...more });
  }

  return openDialog({
    name: "learning",
    view: () => ({
      title: "Today’s durations",
      confirm: "Set border wait",
      blocked: !isValid(),
      body: [
        state.board?.learnt ? learntView(state.board.learnt) : h("p.muted", "There is no plan yet."),
        h(
          "p.border",
          "The border takes ",
          field("wait", "Border wait, minutes", { autofocus: true }),
          " min, for the next ",
          field("lasting", "For how long, minutes"),
          " min.",
        ),
      ],
    }),
    async submit() {
      const until = Math.ceil(now() + Number(form.lasting));
      await send({ type: "set_border", minutes: Number(form.wait), until: toIso(until) });
      showSuccess(`The border takes ${Number(form.wait)} min until ${time(until)}.`);
    },
  });
}

function learntView(learnt) {
  const error = (value) => (value === null ? "not reported yet" : minutes(value));
  return [
    !learnt.enabled && h("p.muted", "Learning is switched off in the settings."),
    h(
      "table",
      h("thead", h("tr", ["", "In use", "Airport file", "From"].map((name) => h("th", name)))),
      h("tbody", Object.keys(VALUES).map((key) => valueView(learnt, key))),
    ),
    h(
      "p",
      h("b", "Prediction error: "),
      `first bag ${error(learnt.first_bag_error_minutes)}, last bag ${error(learnt.last_bag_error_minutes)}.`,
      h("br"),
      h("small", "The mean of the latest flights, against the plan at on-block."),
    ),
  ];
}

function valueView(learnt, key) {
  const [[name, unit], { value, in_file: inFile, flights }] = [VALUES[key], learnt[key]];
  const { border_source: source, border_until: until } = learnt;
  const border = until ? `${SOURCES[source]}, until ${time(toMinute(until))}` : "the file";
  return h(
    "tr",
    h("th", name),
    h("td", h(value === inFile ? "span" : "b", `${value} ${unit}`)),
    h("td", inFile),
    h("td.muted", key === "border_minutes" ? border : count(flights, "flight")),
  );
}
