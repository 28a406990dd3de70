// Where everything on the timeline goes, in pixels. It touches no element.

const PAST_MINUTES = 15;
const LEAST_MINUTES = 240;
const GAP = 2;
const PADDING = 4;
const TIGHTEST = { pitch: 13, strip: 11 };

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** The span grows by whole hours, so that the scale stays put from one plan to the next. */
export function timeScale(now, lastStart, width) {
  const start = Math.floor(now) - PAST_MINUTES;
  const span = Math.max(LEAST_MINUTES, Math.ceil((lastStart - start) / 60) * 60);
  const perMinute = width / span;
  return { start, end: start + span, width, perMinute, x: (minute) => (minute - start) * perMinute };
}

/** A bar is never narrower than its label, and never leaves the timeline. `room` is what no other bar may touch. */
export function extent(scale, [start, end], labelWidth, roomWidth) {
  const left = clamp(scale.x(start), 0, scale.width - roomWidth);
  const width = Math.max(Math.min(scale.x(end), scale.width) - left, labelWidth);
  return { left, width, room: Math.max(width, roomWidth) };
}

/** Gives each bar a `lane`, using as few as can be, and keeping a bar in its earlier lane where that is free. */
export function packLanes(bars, earlierLane) {
  bars.sort((a, b) => a.left - b.left || (a.id < b.id ? -1 : 1));
  const covers = (bar, x) => bar.left <= x && x < bar.left + bar.room + GAP;
  const lanes = Math.max(1, ...bars.map(({ left }) => bars.filter((bar) => covers(bar, left)).length));
  const last = Array(lanes).fill(null);
  for (const bar of bars) {
    const free = [...last.keys()].filter((lane) => !last[lane] || !covers(last[lane], bar.left));
    const earlier = earlierLane(bar.id);
    bar.lane = free.includes(earlier) ? earlier : free[0];
    last[bar.lane] = bar;
  }
  return lanes;
}

/** Shares the height out as evenly as the rows' lanes allow. If the tightest rows do not fit, the timeline scrolls. */
export function shareHeight(lanes, height, stripShare) {
  const even = height / lanes.length;
  let pitch = clamp(Math.floor(even / 4) + 3, 15, 23);
  let strip = clamp(Math.round(even * stripShare), 5, 48);
  const needs = () => lanes.map((count) => count * pitch + strip + PADDING);
  while (sum(needs()) > height && (pitch > TIGHTEST.pitch || strip > TIGHTEST.strip)) {
    if (strip > Math.max(TIGHTEST.strip, pitch) || pitch === TIGHTEST.pitch) strip -= 1;
    else pitch -= 1;
  }
  let level = Math.floor(even);
  const heights = () => needs().map((need) => Math.max(need, level));
  while (level > 0 && sum(heights()) > height) level -= 1;
  return { pitch, strip, heights: heights() };
}

/** Gives each row its `top` and `height`, and each bar its own. Returns the height of them all. */
export function stackRows(rows, { pitch, strip, heights }) {
  let top = 0;
  rows.forEach((row, index) => {
    const height = heights[index];
    const step = Math.min(pitch, (height - strip - PADDING) / row.lanes);
    Object.assign(row, { top, height, strip });
    for (const bar of row.bars)
      Object.assign(bar, { top: top + 2 + bar.lane * step, height: step - (step > 16 ? 2 : 1) });
    top += height;
  });
  return top;
}
