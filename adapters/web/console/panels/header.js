// The airport, its clock, the plan's figures and the state of the connection.

import { day, now, offset, time } from "../clock.js";
import { h, render } from "../dom.js";
import { minutes, withinTargets } from "../format.js";
import { icon } from "../icons.js";
import { state } from "../store.js";

const summary = document.getElementById("summary");
const connection = document.getElementById("connection");

export function drawHeader() {
  const { airport, status, board } = state;
  const overloaded = board?.cost.overloaded_belt_minutes;
  if (airport) document.title = `${airport.code} · Baggage dispatcher`;
  document.body.dataset.connection = state.connection;
  document.body.dataset.role = status?.role;
  render(
    summary,
    h("h1.figure", h("b", "Baggage dispatcher"), airport && h("small", `${airport.code} · ${airport.name}`)),
    airport && status && clockView(status.speed),
    board && [
      figure(board.flights.size, "flights"),
      figure(minutes(board.cost.mean_minutes_to_bags), "to bags"),
      figure(`${overloaded} min`, "overloaded", overloaded > 0 && "caution"),
      board.cost.flights_with_targets > 0 && figure(withinTargets(board.cost), "within target"),
    ],
  );
  render(connection, connectionView());
}

function clockView(speed) {
  const pace = speed === 0 ? "feed time" : speed !== 1 && `${speed}× speed`;
  return h(
    "p.clock",
    h("time", time(now())),
    h("small", day(now()), h("br"), [`local, ${offset(now())}`, pace].filter(Boolean).join(" · ")),
  );
}

const figure = (value, name, tone) => h("p.figure", h("b.toned", { class: { [tone]: tone } }, value), h("small", name));

function connectionView() {
  if (state.connection === "lost") return h("span.lost", icon("critical"), "Connection lost");
  if (state.connection === "live" && state.status.role === "standby")
    return h("span.lost.standby", icon("notice"), "Standby");
  if (state.connection === "live") return h("span.live", "Live");
  return h("span.muted", state.connection === "locked" ? "Signed out" : "Connecting…");
}
