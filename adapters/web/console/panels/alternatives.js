// Other plans for the same flights: a plot, a slider, a table, and what the one in view would move.

import { h, render } from "../dom.js";
import { count, minutes, percent, signed, weightText, withinTargets } from "../format.js";
import { state } from "../store.js";
import { fillTone } from "../timeline/strip.js";
import {
  adopt,
  byTimeToBags,
  choice,
  choose,
  dropChoice,
  isSuperseded,
  pointAt,
  refreshOffer,
  tryWeight,
} from "./choice.js";
import { plotView } from "./plot.js";
import { watchActivity } from "./user-activity.js";

const root = document.getElementById("alternatives");
const isUserActive = watchActivity(root, 15_000);
root.onpointerleave = () => pointAt(null);

export function drawAlternatives() {
  refreshOffer(isUserActive());
  const { offer } = choice;
  root.hidden = Boolean(state.selected);
  const ready = offer && state.alternatives && state.board?.flights.size > 0;
  const waiting = state.board?.flights.size ? "Working them out…" : "They appear once there are flights to plan.";
  render(
    root,
    h("div.heading", h("h2", "Alternatives"), h("small", ready && note(offer))),
    ready ? [plotView(offer), sliderView(), tableView(offer), previewView(offer)] : h("p.muted", waiting),
  );
}

function note(offer) {
  if (offer.revision < state.alternatives.revision) return "held while you choose";
  return isSuperseded() ? "updating…" : "sooner bags or emptier belts";
}

// Most of the trade lies below a weight of 0.2, so the slider's position is the cube root of the weight.
const weightAt = (position) => Number(Number(weightText(position ** 3)).toFixed(4));
let position = 0;

function sliderView() {
  const weight = choice.weight ?? choice.chosen?.weight ?? state.board.weight;
  if (weightAt(position) !== weight) position = Math.round(100 * Math.cbrt(weight)) / 100;
  return h(
    "div.slider",
    h("input", {
      type: "range",
      min: 0,
      max: 1,
      step: 0.01,
      value: position,
      "aria-label": "Weight of emptier belts against time to bags",
      "aria-valuetext": weightText(weight),
      oninput: (event) => tryWeight(weightAt((position = event.target.valueAsNumber))),
    }),
    h("small", "← bags sooner"),
    h("output", `weight ${weightText(weight)}`),
    h("small", "emptier belts →"),
  );
}

function tableView({ options, current }) {
  const plans = [current, ...options].sort(byTimeToBags);
  return h(
    "div.options",
    { class: { superseded: isSuperseded() } },
    h(
      "table",
      h(
        "thead",
        h(
          "tr",
          h("th", "Plan"),
          h("th", { title: "Minutes from on-block until a passenger has their bags, on average" }, "To bags"),
          h("th", { title: "Minutes that belts are over 80% full, summed over belts" }, "Overload"),
          current.cost.flights_with_targets
            ? h("th", { title: "Flights within their first-bag and last-bag targets" }, "Target")
            : h("th", { title: "The fullest that any belt gets" }, "Peak"),
          h("th", { title: "Flights that would get another belt" }, "Moves"),
          h("th", h("span.unseen", "Adopt")),
        ),
      ),
      h(
        "tbody",
        plans.map((plan) => (plan === current ? currentView(plan) : optionView(plan))),
      ),
    ),
  );
}

function figureCells({ cost }) {
  const tone = fillTone(cost.peak_utilization);
  return [
    h("td", cost.mean_minutes_to_bags.toFixed(2)),
    h("td.toned", { class: { [tone]: tone } }, cost.overloaded_belt_minutes),
    h("td", cost.flights_with_targets ? cost.flights_within_targets : percent(cost.peak_utilization)),
  ];
}

const currentView = (plan) =>
  h(
    "tr.in-use",
    h("th", h("i.diamond")),
    figureCells(plan),
    h("td", { colspan: 2 }, isSuperseded() ? "before" : "in use"),
  );

function optionView(option) {
  const [show, hide] = [() => pointAt(option), () => pointAt(null)];
  const focusable = { onfocus: (event) => event.target.matches(":focus-visible") && show(), onblur: hide };
  const chosen = choice.chosen?.name === option.name;
  function onclick(event) {
    event.stopPropagation();
    if (event.detail < 2) adopt(option); // The second half of a double click could land on a new alternative.
  }
  return h(
    "tr.option",
    {
      key: option.name,
      class: { active: state.preview?.name === option.name },
      onpointerenter: show,
      onpointerleave: hide,
      onclick: () => choose(chosen ? null : option),
    },
    h(
      "th",
      h(
        "button.badge",
        { ...focusable, "aria-label": `Preview alternative ${option.name}`, "aria-pressed": chosen },
        option.name,
      ),
    ),
    figureCells(option),
    h("td", carouselMoves(option).length),
    h("td", h("button.small", { ...focusable, "aria-label": `Adopt alternative ${option.name}`, onclick }, "Adopt")),
  );
}

const carouselMoves = ({ moves }) => moves.filter((move) => move.from_carousel !== move.to_carousel);

function previewView({ options, current }) {
  const plan = state.preview;
  if (!plan) {
    const advice = options.length
      ? "Point at a plan, or move the slider, to see what would move."
      : "No other plan trades better just now. Move the slider to try any weight.";
    return h("div.preview", h("p.muted", advice));
  }
  const moves = carouselMoves(plan);
  const sameBelt = plan.moves.length - moves.length;
  const { cost } = plan;
  const before = state.costs.get(plan.revision) ?? current.cost; // The slider's answer may be newer than the offer.
  const figures = [
    `${minutes(cost.mean_minutes_to_bags)} to bags (${signed(cost.mean_minutes_to_bags - before.mean_minutes_to_bags, 2)})`,
    `${cost.overloaded_belt_minutes} min overloaded`,
    before.load > 0 && `belt load ${signed(100 * (cost.load / before.load - 1), 0)}%`,
    cost.flights_with_targets && `${withinTargets(cost)} within target`,
    count(moves.length, "move"),
  ];
  return h(
    "div.preview.shown",
    h(
      "div.heading",
      h("h3", plan.name ? `Alternative ${plan.name}` : `Weight ${weightText(plan.weight)}`),
      plan === choice.chosen || (plan.name && plan.name === choice.chosen?.name) ? decisionView() : null,
    ),
    h("p", figures.filter(Boolean).join(", ")),
    h(
      "ul.moves",
      { "aria-label": "What would move" },
      moves.map((move) => h("li", h("b", move.flight), ` ${move.from_carousel}→${move.to_carousel}`)),
      sameBelt > 0 && h("li.rest", `${count(sameBelt, "flight")}: same belt, another infeed or time`),
      !plan.moves.length && h("li.rest", "Nothing would move."),
    ),
  );
}

function decisionView() {
  const settled = choice.weight === null || choice.weight === choice.chosen.weight;
  return h(
    "span.decision",
    h("button.small", { onclick: dropChoice }, "Cancel"),
    h("button.small.primary", { "aria-disabled": !settled, onclick: () => settled && adopt(choice.chosen) }, "Adopt"),
  );
}
