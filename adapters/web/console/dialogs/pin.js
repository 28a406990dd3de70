// The cost of a pin, shown before it is made.

import { send } from "../api.js";
import { time, toMinute } from "../clock.js";
import { h } from "../dom.js";
import { explanationOf } from "../explanation.js";
import { capitalised, count, minutes, percent, signed } from "../format.js";
import { icon } from "../icons.js";
import { state } from "../store.js";
import { showSuccess } from "../toast.js";
import { openDialog } from "./dialog.js";

export function askToPin(id, carousel) {
  const name = state.board.flights.get(id).flight;
  const movesCommitment = () => {
    const flight = state.board.flights.get(id);
    return flight?.state === "committed" && flight.carousel !== carousel;
  };
  // `force` is sent only if the dialog warned of it. A flight committed meanwhile needs a second confirmation.
  let force = movesCommitment();

  function view() {
    const flight = state.board.flights.get(id);
    const explanation = flight && explanationOf(id);
    const options = explanation?.options ?? [];
    const pending = explanation === undefined;
    const there = options.find((option) => option.carousel === carousel);
    const obstacle = flight ? there?.forbidden : `${name} has left the plan.`;
    return {
      title: force ? `Move ${name} to belt ${carousel}?` : `Pin ${name} to belt ${carousel}?`,
      confirm: force ? "Move anyway" : "Pin",
      risky: force,
      blocked: Boolean(obstacle) || pending,
      body: obstacle
        ? callout("critical", "forbidden", capitalised(obstacle))
        : [
            there
              ? costView(
                  options.find((option) => option.current),
                  there,
                )
              : h("p.pending.muted", pending ? "Working out the cost…" : "The cost cannot be worked out just now."),
            there && dangersView(there),
            movesCommitment() &&
              callout(
                "caution",
                "announce",
                `${name} is committed: its passengers have been told belt ${flight.carousel}. Moving it needs an announcement.`,
              ),
          ],
    };
  }

  async function submit() {
    if (movesCommitment() && !force) {
      force = true;
      throw new Error(`${name} has just been committed, so nothing was changed. Confirm again to move it anyway.`);
    }
    await send({ type: "pin", id, carousel, force });
    showSuccess(`${name} is pinned to belt ${carousel}.`);
  }

  return openDialog({ name: "pin", view, submit });
}

const callout = (tone, symbol, text) => h(`p.callout.${tone}`, icon(symbol), text);

function costView(here, there) {
  const columns = here && here !== there ? [here, there] : [there];
  const row = (label, figure) =>
    h(
      "tr",
      h("th", label),
      columns.map((option) => h("td", figure(option))),
    );
  const { service, total, overloaded_belt_minutes: overloaded } = state.board.cost;
  const cost = (option) => (option.current ? (service ?? total).toFixed(2) : signed(option.objective_change, 2));
  const overload = (option) => `${overloaded + option.overloaded_belt_minutes_change} min`;
  const deferral = ({ not_before: until }) => (until ? `, not before ${time(toMinute(until))}` : "");
  return [
    h(
      "table",
      h(
        "thead",
        row("", (option) => `Belt ${option.carousel}${option.current ? ", now" : ""}`),
      ),
      h(
        "tbody",
        row("Time to bags", (option) => minutes(option.minutes_to_bags)),
        there.within_targets !== null && row("Within target", (option) => (option.within_targets ? "yes" : "no")),
        row("The belt fills to", (option) => percent(option.peak_utilization)),
        row("Infeed", (option) => option.infeed + deferral(option)),
        row("Overload of all belts", overload),
        row(h("b", "Cost of the plan"), (option) => h("b", cost(option))),
      ),
    ),
    h("p.muted", "The planner will then fit the other flights around it."),
  ];
}

function dangersView({ violations_change: breach, peak_utilization: peak }) {
  return [
    peak > 1 && callout("critical", "critical", "The belt would overflow."),
    breach > 0 &&
      callout(
        "critical",
        "critical",
        `A display would be too full, or a tug queue too long, for ${count(breach, "minute")}.`,
      ),
  ];
}
