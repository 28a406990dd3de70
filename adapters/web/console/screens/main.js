// One page for all screens. The last part of its address says which it is.

import { h, render } from "../dom.js";
import { clock, follow } from "./feed.js";
import { handlersView } from "./handlers.js";
import { linksView } from "./links.js";
import { beltView, hallView } from "./passengers.js";

const SCREENS = {
  hall: { source: "hall", view: hallView },
  belt: { source: "hall", view: beltView },
  handlers: { source: "handlers", view: handlersView },
  "": { source: "hall", view: linksView },
};
const [header, notice, main] = ["header", "#notice", "main"].map((selector) => document.querySelector(selector));
const name = location.pathname.split("/").pop();
document.body.dataset.screen = name || "links";

function draw(feed) {
  const { data, stale, refusal } = feed;
  const { title, body } = SCREENS[name].view(feed, new URLSearchParams(location.search));
  const since = data ? `Not up to date${feed.lost ? ` since ${clock(data.now)}` : ""}.` : "No information just now.";
  const advice = name === "handlers" ? "Ask the control room." : "Please listen for announcements.";
  render(notice, refusal ?? (stale && `${since} ${advice}`));
  render(header, h("h1", title), data && !feed.lost && h("time", clock(data.now)));
  render(main, body(main));
  document.title = header.firstChild.textContent;
}

follow(SCREENS[name].source, draw);
