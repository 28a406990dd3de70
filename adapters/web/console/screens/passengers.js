// The screen for the hall, and the one above each belt. Flights that do not fit take turns, page by page.

import { h } from "../dom.js";

const PAGE_MS = 8000;
const WORDS = {
  expected: () => "Belt to follow",
  waiting: (minutes) => `First bag in about ${minutes} min`,
  due: () => "First bag due soon",
  delayed: () => "Bags delayed",
  resuming: (minutes) => `Next bag in about ${minutes} min`,
  on_belt: () => "On the belt",
  delivered: () => "All delivered",
};

export function hallView({ data, stale }) {
  const row = (flight) =>
    rowView(flight, progressView(flight, stale), h("b.belt", { class: { moved: flight.moved_from } }, beltOf(flight)));
  return { title: "Baggage reclaim", body: (main) => data && pagedView(data.flights, row, main) };
}

export function beltView({ data, stale }, query) {
  const belt = query.get("id") ?? "";
  const title = ["Belt ", h("b.belt", belt)];
  if (data && !data.carousels.includes(belt)) return { title, body: () => h("p.empty", "There is no such belt") };
  const flights = data?.flights.filter(({ carousel, moved_from }) => [carousel, moved_from].includes(belt));
  const row = (flight) =>
    rowView(
      flight,
      flight.carousel === belt ? progressView(flight, stale) : h("span.progress.moved", `Go to belt ${flight.carousel}`),
    );
  return { title, body: (main) => data && pagedView(flights, row, main) };
}

const beltOf = ({ carousel }) => carousel && [h("small", "Belt "), carousel];

const rowView = ({ flight, origin }, ...rest) => h("li", h("b.flight", flight), h("span.origin", origin), rest);

/** A stale screen still names the belt, which a commitment fixes, but makes no promise of time. */
function progressView({ progress, minutes }, stale) {
  if (stale && !["expected", "delivered"].includes(progress)) return h("span.progress", "Please wait");
  return h(`span.progress.${progress}`, WORDS[progress](minutes));
}

function pagedView(flights, rowOf, main) {
  if (!flights.length) return h("p.empty", "No flights just now");
  const style = getComputedStyle(main);
  const [row, footer] = [parseFloat(style.gridAutoRows), parseFloat(style.paddingBottom)];
  const fitting = Math.max(1, Math.floor((main.clientHeight - footer) / row));
  const pages = Math.ceil(flights.length / fitting);
  const page = Math.floor(Date.now() / PAGE_MS) % pages;
  return [
    h("ul", flights.slice(page * fitting, (page + 1) * fitting).map(rowOf)),
    pages > 1 && h("p.pages", `Page ${page + 1} of ${pages}`),
  ];
}
