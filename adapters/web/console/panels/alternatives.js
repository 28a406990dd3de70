// Other plans for the same flights: a plot, a slider, a table, and what the one in view would move.

import { h, render } from "../dom.js";
import { count, minutes, percent, signed } from "../format.js";
import { state } from "../store.js";
import { fillTone } from "../timeline/strip.js";
import { adopt, choice, choose, dropChoice, isSuperseded, pointAt, refreshOffer, tryWeight } from "./choice.js";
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
  return isSuperseded() ? "updating…" : "trade waiting against belt load";
}

function sliderView() {
  const weight = choice.weight ?? choice.chosen?.weight ?? state.board.weight;
  return h(
    "div.slider",
    h("input", {
      type: "range",
      min: 0,
      max: 1,
      step: 0.01,
      value: weight,
      "aria-label": "Weight of belt load against waiting",
      oninput: (event) => tryWeight(event.target.valueAsNumber),
    }),
    h("small", "← shorter waits"),
    h("output", `weight ${weight.toFixed(2)}`),
    h("small", "emptier belts →"),
  );
}

function tableView({ options, current }) {
  const plans = [current, ...options].sort((a, b) => a.cost.mean_wait_minutes - b.cost.mean_wait_minutes);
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
          h("th", { title: "How long a passenger waits for their bags, on average" }, "Wait, min"),
          h("th", { title: "How full the belts are, squared and summed over the minutes" }, "Load"),
          h("th", { title: "The fullest that any belt gets" }, "Peak"),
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
    h("td", cost.mean_wait_minutes.toFixed(2)),
    h("td", cost.load.toFixed(cost.load < 100 ? 1 : 0)),
    h("td.toned", { class: { [tone]: tone } }, percent(cost.peak_utilization)),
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
  const infeedOnly = plan.moves.length - moves.length;
  const wait = plan.cost.mean_wait_minutes;
  return h(
    "div.preview.shown",
    h(
      "div.heading",
      h("h3", plan.name ? `Alternative ${plan.name}` : `Weight ${plan.weight.toFixed(2)}`),
      plan === choice.chosen || (plan.name && plan.name === choice.chosen?.name) ? decisionView() : null,
    ),
    h(
      "p",
      `Wait ${minutes(wait)} (${signed(wait - current.cost.mean_wait_minutes, 2)}), peak fill ${percent(plan.cost.peak_utilization)}, ${count(moves.length, "move")}`,
    ),
    h(
      "ul.moves",
      { "aria-label": "What would move" },
      moves.map((move) => h("li", h("b", move.flight), ` ${move.from_carousel}→${move.to_carousel}`)),
      infeedOnly > 0 && h("li.rest", `${count(infeedOnly, "flight")}: another infeed, same belt`),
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
