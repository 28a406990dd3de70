// One flight: its facts, and why it is where it is.

import { moment, now, time, toMinute } from "../clock.js";
import { askToFinish } from "../dialogs/finish.js";
import { askToPin } from "../dialogs/pin.js";
import { h, render } from "../dom.js";
import { explanationOf, missesTarget, optionTone } from "../explanation.js";
import { capitalised, count, numberOf, percent, signed } from "../format.js";
import { icon } from "../icons.js";
import { deselect } from "../selection.js";
import { state } from "../store.js";
import { sendCommand } from "../toast.js";

const BASIS = { actual: "on-block", touchdown: "landed, due", estimated: "expected", scheduled: "due" };
const BAG_BASIS = { actual: "reported", estimated: "estimated", modelled: "planned" };
const NEGLIGIBLE = 0.005;

const root = document.getElementById("flight");

export function drawFlight() {
  root.hidden = !state.selected;
  if (!state.selected) return render(root);
  const flight = state.board.flights.get(state.selected);
  if (!flight)
    return render(root, headingView(numberOf(state.selected)), h("p.muted", "This flight has left the plan."));
  const options = explanationOf(flight.id)?.options;
  const question = h("b", flight.carousel ? "Why here? " : "Why no belt? ");
  render(
    root,
    headingView(flight.flight, stateView(flight)),
    factsView(flight),
    stayView(flight),
    h("p.verdict", question, options ? verdict(flight, options) : "Comparing the belts…"),
    options && optionsView(flight, options),
  );
}

function headingView(name, beside) {
  const label = "Back to the alternatives";
  const back = h("button.quiet", { "aria-label": label, title: label, onclick: deselect }, icon("dismiss"));
  return h("div.heading", h("h2", name), beside, back);
}

function stateView(flight) {
  const unpin = () => sendCommand({ type: "unpin", id: flight.id }, `${flight.flight} is left to the planner again.`);
  const marked = ["pinned", "committed"].includes(flight.state);
  return [
    h(`span.sample.${flight.state}`, marked && icon(flight.state), flight.state),
    (flight.state === "pinned" || hasSuspendedPin(flight)) && h("button.small", { onclick: unpin }, "Unpin"),
  ];
}

const hasSuspendedPin = (flight) =>
  state.board.warnings.some(({ kind, id }) => kind === "pin_suspended" && id === flight.id);

function factsView(flight) {
  const join = (...parts) => parts.filter(Boolean).join(" · ");
  const facts = !flight.carousel
    ? { Arrival: moment(flight.onBlock) }
    : {
        From: join(
          flight.origin,
          flight.aircraft,
          flight.international ? "international" : "domestic",
          flight.stand && `stand ${flight.stand}`,
        ),
        Arrival: join(
          `${flight.overdue ? "overdue, planned for" : BASIS[flight.basis]} ${time(flight.onBlock)}`,
          `scheduled ${moment(toMinute(flight.scheduled))}`,
        ),
        Bags: join(
          `${flight.bags}${flight.bags_estimated ? " (estimated)" : ""}`,
          `${count(flight.trips.length, "trip")} through ${flight.infeed}`,
          flight.notBefore && `not before ${time(flight.notBefore)}`,
        ),
        [`Belt ${flight.carousel}`]: join(
          `people from ${time(flight.firstPassenger)}`,
          flight.resumes_at && `bags again from ${time(toMinute(flight.resumes_at))}`,
          flight.do_not_display && "not on public screens",
        ),
        "First bag": bagText(flight, "first_bag"),
        "Last bag": bagText(flight, "last_bag"),
      };
  return h(
    "dl.facts",
    Object.entries(facts).map(([name, text]) => [h("dt", name), h("dd", text)]),
  );
}

function bagText(flight, bag) {
  const basis = flight.late === bag ? "late, not yet reported" : BAG_BASIS[flight[`${bag}_basis`]];
  return `${time(toMinute(flight[bag]))}, ${basis}`;
}

/** For a flight that is due: until when it has its belt, which a person may change. */
function stayView(flight) {
  if (!flight.carousel || (flight.basis !== "actual" && flight.onBlock > now())) return null;
  const keep = () => sendCommand({ type: "keep", id: flight.id }, `${flight.flight} keeps its belt 15 min longer.`);
  return h(
    "p.stay",
    h("span", `${flight.kept_until ? "Kept" : "Shown"} until ${time(toMinute(flight.leaves_at))}`),
    h("button.small", { onclick: keep }, "Keep 15 min more"),
    h("button.small", { onclick: () => askToFinish(flight) }, "Finish"),
  );
}

function verdict(flight, options) {
  if (!flight.carousel) return `${capitalised(flight.reason)}.`;
  if (flight.state === "committed") return "Its passengers have been told this belt.";
  if (flight.state === "pinned") return "A person pinned it to this belt.";
  const allowed = options.filter((option) => !option.current && !option.forbidden);
  const best = allowed
    .filter((option) => option.violations_change <= 0)
    .sort((a, b) => a.objective_change - b.objective_change)[0];
  if (!best) return allowed.length ? "Every other belt would break a limit." : "No other belt is allowed.";
  if (best.objective_change > NEGLIGIBLE) return `Every other belt costs more; ${best.carousel} is next best.`;
  if (best.objective_change > -NEGLIGIBLE) return `No belt costs less; ${best.carousel} would do as well.`;
  if (best.objective_change + best.further_change >= 0)
    return `Belt ${best.carousel} would save too little to be worth a change.`;
  return `Belt ${best.carousel} would cost less; the search has not moved it yet.`;
}

function optionsView(flight, options) {
  const column = (name, title) => h("th", { title }, name);
  return h(
    "div.why",
    { key: flight.id },
    h(
      "table",
      h(
        "thead",
        h(
          "tr",
          h("th", "Belt"),
          column("To bags", "The change in the minutes from on-block until this flight’s passengers have their bags"),
          column("Overload", "The change in the minutes that belts are over 80% full"),
          column("Fill", "The fullest that the belt would get with this flight on it"),
          column("Cost", "The change in what the plan minimises"),
          h("th", h("span.unseen", "Pin")),
        ),
      ),
      h(
        "tbody",
        options.map((option) => optionView(flight, option)),
      ),
    ),
  );
}

function optionView(flight, option) {
  const { carousel, current, forbidden } = option;
  if (forbidden)
    return h(
      "tr",
      { key: carousel },
      h("th", carousel),
      h("td.reason", { colspan: 5 }, icon("forbidden"), ` ${capitalised(forbidden)}`),
    );
  const tone = optionTone(option);
  const change = (value, digits = 2) => h("td", current ? "" : signed(value, digits));
  const isWhole = current || option.minutes_to_bags_change === null;
  const missed = missesTarget(option) && { class: { caution: true }, title: "The flight would miss its target" };
  const pin = {
    "aria-label": `Pin ${flight.flight} to belt ${carousel}`,
    onclick: () => askToPin(flight.id, carousel),
  };
  return h(
    "tr",
    { key: carousel, class: { here: current } },
    h("th", carousel, current && h("small", " here")),
    h(
      "td.toned",
      missed || {},
      missed && [icon("overdue"), " "],
      isWhole ? option.minutes_to_bags.toFixed(1) : signed(option.minutes_to_bags_change),
    ),
    change(option.overloaded_belt_minutes_change, 0),
    h("td.toned", { class: { [tone]: tone } }, percent(option.peak_utilization)),
    option.violations_change > 0
      ? h(
          "td.critical.toned",
          { title: "It would overfill a display or keep a tug queueing" },
          icon("critical"),
          " limit",
        )
      : change(option.objective_change),
    h("td", !(current && flight.state !== "planned") && h("button.small", pin, "Pin")),
  );
}
