// Times are minutes since the epoch on the dispatcher's clock. They are shown in the airport's zone, not the browser's.

import { state } from "./store.js";

const DAY = 24 * 60;
const formats = new Map();

export const toMinute = (iso) => Date.parse(iso) / 60_000;
export const toIso = (minute) => new Date(minute * 60_000).toISOString();

/** Runs on between two messages, and stands still while the connection is lost. */
export function now() {
  const elapsed = state.connection === "live" ? (performance.now() - state.receivedAt) / 60_000 : 0;
  return toMinute(state.status.now) + elapsed * state.status.speed;
}

export const time = (minute) => format(minute, { hour: "2-digit", minute: "2-digit", hourCycle: "h23" });
export const day = (minute) => format(minute, { weekday: "short", day: "numeric", month: "short" });
export const offset = (minute) =>
  format(minute, { timeZoneName: "shortOffset" }).split(" ").pop().replace("GMT", "UTC");

/** The time, with its day unless that is today. */
export function moment(minute) {
  return day(minute) === day(now()) ? time(minute) : `${day(minute)} ${time(minute)}`;
}

/** The first minute from `earliest` on at which the airport's clocks show `text`. Counting gets clock changes right. */
export function nextTime(text, earliest) {
  for (let minute = Math.floor(earliest); minute < earliest + 2 * DAY; minute++) {
    if (time(minute) === text) return minute;
  }
  return null;
}

function format(minute, options) {
  const zoned = { ...options, timeZone: state.airport.timezone };
  const key = JSON.stringify(zoned);
  if (!formats.has(key)) formats.set(key, new Intl.DateTimeFormat("en-GB", zoned));
  return formats.get(key).format(minute * 60_000);
}
