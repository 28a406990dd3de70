// "Why here?" for the selected or dragged flight, refreshed when the plan changes.

import { get } from "./api.js";
import { capitalised, minutes, percent, signed } from "./format.js";
import { change, state } from "./store.js";
import { fillTone } from "./timeline/strip.js";

const REFRESH_MS = 1000;
const known = new Map();

/**
 * The latest answer: undefined before the first, null when the daemon had none.
 * It asks again when that is out of date, and the page is then redrawn.
 */
export function explanationOf(id) {
  if (!known.has(id)) known.set(id, { answer: undefined, board: null, answeredAt: -Infinity });
  const entry = Object.assign(known.get(id), { wanted: true });
  const age = entry.board === state.board ? 0 : performance.now() - entry.answeredAt;
  if (age > REFRESH_MS) ask(id, entry);
  return entry.answer;
}

/** Runs once a frame. An answer that no view still wants is dropped, so that it cannot come back stale. */
export function dropUnusedExplanations() {
  for (const [id, entry] of known) {
    if (!entry.wanted) known.delete(id);
    entry.wanted = false;
  }
}

async function ask(id, entry) {
  const { board } = state;
  entry.answeredAt = Infinity;
  const answer = await get(`flights/${encodeURIComponent(id)}/why`).catch(() => null);
  Object.assign(entry, { answer, answeredAt: performance.now(), board: answer && board });
  change();
}

export const optionTone = (option) =>
  option.violations_change > 0 ? "critical" : fillTone(option.peak_utilization ?? 0);

export const missesTarget = (option) => option.within_targets === false;

export function optionSummary(option) {
  if (option.forbidden) return capitalised(option.forbidden);
  const cost = option.current ? "Here now" : `Cost ${signed(option.objective_change, 2)}`;
  const breach = option.violations_change > 0 ? " · breaks a limit" : missesTarget(option) ? " · misses target" : "";
  return `${cost} · ${minutes(option.minutes_to_bags)} to bags · fill ${percent(option.peak_utilization)}${breach}`;
}
