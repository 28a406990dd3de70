// The alternatives as points: time to bags along, overload up. The nearer the lower left corner, the better.

import { h } from "../dom.js";
import { state } from "../store.js";
import { choice, choose, pointAt } from "./choice.js";

const [WIDTH, HEIGHT] = [306, 138];
const [LEFT, RIGHT, TOP, BOTTOM] = [44, WIDTH - 4, 4, HEIGHT - 28];
const RADIUS = 7.5;

const OVERLOAD = { name: "overloaded, min", of: (cost) => cost.overloaded_belt_minutes };
const PEAK = { name: "peak fill, %", of: (cost) => 100 * cost.peak_utilization };

export function plotView({ options, current }) {
  const tried = choice.chosen?.name ? null : choice.chosen;
  const plans = [current, ...options, tried].filter(Boolean);
  const height = plans.some(({ cost }) => OVERLOAD.of(cost) > 0) ? OVERLOAD : PEAK; // else all would lie on one line
  const across = axis(
    plans.map(({ cost }) => cost.mean_minutes_to_bags),
    LEFT,
    RIGHT,
    6,
  );
  const up = axis(
    plans.map(({ cost }) => height.of(cost)),
    BOTTOM,
    TOP,
    4,
  );
  const spot = ({ cost }) => ({ x: across.place(cost.mean_minutes_to_bags), y: up.place(height.of(cost)) });
  const front = [current, ...options].map(spot).sort((a, b) => a.x - b.x);
  const badges = spreadOut(options.map(spot), [spot(current)]);
  return h(
    "svg.plot",
    {
      viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
      role: "img",
      "aria-label": "Time to bags against overload; the table below has the figures",
    },
    across.ticks.map(({ at, text }) => [
      h("path.rule", { d: `M${at},${TOP}V${BOTTOM}` }),
      h("text.along", { x: at, y: BOTTOM + 12 }, text),
    ]),
    up.ticks.map(({ at, text }) => [
      h("path.rule", { d: `M${LEFT},${at}H${RIGHT}` }),
      h("text.up", { x: LEFT - 4, y: at + 3 }, text),
    ]),
    h("path.frame", { d: `M${LEFT},${TOP}V${BOTTOM}H${RIGHT}` }),
    h("text.along", { x: (LEFT + RIGHT) / 2, y: HEIGHT - 3 }, "time to bags, min"),
    h("text.along", { transform: `translate(9,${(TOP + BOTTOM) / 2}) rotate(-90)` }, height.name),
    h("polyline.front", { points: front.map(({ x, y }) => `${x},${y}`).join(" ") }),
    options.map((option, index) => pointView(option, spot(option), badges[index])),
    h("path.current", { transform: moveTo(spot(current)), d: "M0,-6L6,0L0,6L-6,0Z" }),
    tried &&
      h("path.tried", { transform: moveTo(spot(tried)), d: "M-10,0H10M0,-10V10M-5,0a5,5 0 1 0 10,0a5,5 0 1 0 -10,0" }),
  );
}

const moveTo = ({ x, y }) => `translate(${x},${y})`;

function pointView(option, spot, badge) {
  const events = {
    onpointerenter: () => pointAt(option),
    onpointerleave: () => pointAt(null),
    onclick: () => choose(option),
  };
  return h(
    "g.point",
    { key: option.name, class: { active: state.preview?.name === option.name }, ...events },
    h("path", { d: `M${spot.x},${spot.y}L${badge.x},${badge.y}` }),
    h("circle.true", { transform: moveTo(spot), r: 2 }),
    h("circle", { transform: moveTo(badge), r: RADIUS }),
    h("text", { transform: moveTo(badge), y: 3.5 }, option.name),
  );
}

/** A badge that would cover another steps up and to the right, where a trade-off curve leaves room. */
function spreadOut(spots, taken) {
  return spots.map((spot) => {
    const badge = { ...spot };
    while (taken.some(({ x, y }) => Math.hypot(x - badge.x, y - badge.y) < 2 * RADIUS + 1)) {
      badge.x += badge.x < RIGHT - RADIUS || badge.y <= TOP + RADIUS ? 2 : 0;
      badge.y -= badge.y > TOP + RADIUS ? 2 : 0;
    }
    taken.push(badge);
    return badge;
  });
}

function axis(values, from, to, mostTicks) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const margin = Math.max((most - least) * 0.13, most * 0.001, 0.02);
  const [low, high] = [least - margin, most + margin];
  const power = 10 ** Math.floor(Math.log10((high - low) / mostTicks));
  const step = power * [1, 2, 5, 10].find((factor) => (high - low) / (power * factor) <= mostTicks + 0.5);
  const place = (value) => from + ((value - low) / (high - low)) * (to - from);
  const ticks = [];
  for (let index = Math.ceil(Math.max(0, low) / step); index * step <= high; index++) {
    ticks.push({ at: place(index * step), text: (index * step).toFixed(Math.max(0, -Math.floor(Math.log10(step)))) });
  }
  return { place, ticks: ticks.filter(({ at }) => at < WIDTH - 12) };
}
