// Clock times along the top, their grid lines, and the now line.

import { now, time } from "../clock.js";
import { h, px } from "../dom.js";

const LABEL_ROOM = 52;

/** Ticks fall on round local times, which are not round in UTC everywhere. */
function ticks(scale) {
  const step = [5, 10, 15, 30, 60].find((minutes) => minutes * scale.perMinute >= LABEL_ROOM) ?? 60;
  const first = scale.start + step - (Number(time(scale.start).slice(-2)) % step);
  const minutes = Array.from({ length: Math.ceil((scale.end - first) / step) }, (_, index) => first + index * step);
  return minutes.map((minute) => ({ minute, x: scale.x(minute), text: time(minute) }));
}

export function axisView(scale, title) {
  const nowX = scale.x(now());
  const clear = ({ x }) => Math.abs(x - nowX) > 38 && x > 18 && x < scale.width - 18;
  const label = ({ minute, x, text }) =>
    h("span.tick", { key: minute, class: { hour: text.endsWith("00") }, style: { left: px(x) } }, text);
  return h(
    "div.axis",
    { "aria-hidden": true },
    h("div.head", title),
    h("div.track", ticks(scale).filter(clear).map(label), h("span.now-label", { style: { left: px(nowX) } }, "Now")),
  );
}

export function gridView(scale) {
  const line = ({ minute, x, text }) =>
    h("i.line", { key: minute, class: { hour: text.endsWith("00") }, style: { left: px(Math.round(x)) } });
  return h("div.grid.layer", h("i.past", { style: { width: px(scale.x(now())) } }), ticks(scale).map(line));
}

export const nowView = (scale) => h("i.now", { style: { left: px(scale.x(now())) } });
