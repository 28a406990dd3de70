import { h } from "./dom.js";

const CIRCLE = "M8 1.8a6.2 6.2 0 1 0 0 12.4A6.2 6.2 0 0 0 8 1.8z";
const PATHS = {
  pinned: "M5 2h6M6 2v4.5L3.5 10h9L10 6.5V2M8 10v4.5",
  committed: "M3.5 8h9v6h-9zM5.5 8V4.5a2.5 2.5 0 0 1 5 0V8V4.5a2.5 2.5 0 0 0-5 0z",
  announce: "M2 6v4h3l6 3.5v-11L5 6zM13.5 6v4",
  overdue: `${CIRCLE}M8 4.5V8l2.5 1.5`,
  deferred: "M5.5 3.5v9M10.5 3.5v9",
  critical: "M5.3 1.8h5.4l3.5 3.5v5.4l-3.5 3.5H5.3l-3.5-3.5V5.3zM8 4.8v3.7M8 11v.2",
  caution: "M8 2l6.5 11.5h-13zM8 6.5v3M8 11.5v.1",
  notice: `${CIRCLE}M8 7.5V11M8 5v.2`,
  forbidden: `${CIRCLE}M3.7 3.7l8.6 8.6`,
  done: "M3 8.5l3.5 3.5L13 4.5",
  dismiss: "M4 4l8 8M12 4l-8 8",
  search: "M7 2.5a4.5 4.5 0 1 0 0 9a4.5 4.5 0 0 0 0-9zM10.5 10.5L14 14",
};

export function icon(name) {
  return h(`svg.icon.icon-${name}`, { viewBox: "0 0 16 16", "aria-hidden": true }, h("path", { d: PATHS[name] }));
}
