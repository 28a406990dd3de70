// For handlers, on a phone: each infeed's flights in the order in which they are to be fed in.

import { h } from "../dom.js";
import { clock } from "./feed.js";
import { link } from "./links.js";

export function handlersView({ data, stale }, query) {
  const wanted = query.getAll("infeed");
  const isShown = ({ infeed, jobs, closed }) => (wanted.length ? wanted.includes(infeed) : jobs.length || closed);
  const shown = data?.infeeds.filter(isShown);
  const nothing = wanted.length ? "There is no such infeed" : "No flights just now";
  return {
    title: "Infeeds",
    body: () =>
      data && [
        choiceView(data.infeeds, wanted),
        shown.length ? shown.map((each) => infeedView(each, data.now, stale)) : h("p.empty", nothing),
      ],
  };
}

function choiceView(infeeds, wanted) {
  const current = (is) => ({ "aria-current": is && "page" });
  return h(
    "nav",
    { "aria-label": "Infeeds" },
    link("handlers", {}, "All", current(!wanted.length)),
    infeeds.map(({ infeed }) => link("handlers", { infeed }, infeed, current(wanted.includes(infeed)))),
  );
}

function infeedView({ infeed, closed, jobs }, now, stale) {
  const hasPassed = (job) => !job.feeding && !job.late && Date.parse(job.start) < Date.parse(now) && job.final;
  const next = jobs.find((job) => !job.feeding && !hasPassed(job));
  const turnOf = (job) => (job.feeding ? "Now" : job === next ? "Next" : hasPassed(job) ? "Earlier" : "Then");
  return h(
    "section",
    { key: infeed, class: { stale } },
    h("h2", `Infeed ${infeed}`, closed && h("span.flag", "Closed")),
    jobs.length ? h("ul", jobs.map((job) => jobView(job, turnOf(job)))) : h("p.detail", "Nothing in the next 45 min"),
  );
}

const unbroken = (text) => text.replaceAll(" ", "\u00a0");

function jobView(job, turn) {
  const details = [
    `${job.feeding ? "since" : "at about"} ${clock(job.start)}`,
    `${job.bags_estimated ? "~" : ""}${job.bags} bags`,
    job.trips > 1 && `trip ${job.trip} of ${job.trips}`,
    job.stand && `stand ${job.stand}`,
  ];
  return h(
    `li.${turn.toLowerCase()}`,
    { class: { provisional: !job.final } },
    h("span.turn", turn),
    h("b.flight", job.flight),
    h("b.to", `Belt ${job.carousel}`),
    h("span.detail", details.filter(Boolean).map(unbroken).join(" · ")),
    h(
      "span.flags",
      job.not_before && h("b.flag", `Not before ${clock(job.not_before)}`),
      job.moved && h("b.flag", "Route changed"),
      job.late && h("b.flag", "Late"),
      !job.final && h("span", "Not final: infeed and belt may change"),
    ),
  );
}
