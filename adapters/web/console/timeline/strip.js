// The strip along the foot of a row: a carousel's fill against its capacity, or the trips that hold an infeed.

import { h } from "../dom.js";
import { percent } from "../format.js";
import { state } from "../store.js";

const HIGH = 0.8;
const TALLEST = 1.35;
const LABEL_ROOM = 48;

export const fillTone = (share) => (share > 1 ? "critical" : share >= HIGH ? "caution" : null);

export function stripView(row, scale) {
  const content = { carousel: fillView, infeed: tripsView, unassigned: () => null }[row.kind];
  return h("svg.strip", { width: scale.width, height: row.strip, "aria-hidden": true }, content(row, scale));
}

function fillView(row, scale) {
  const curve = state.board.fill.get(row.place.id) ?? [];
  const points = curve.filter(({ minute }) => minute >= scale.start - 1 && minute <= scale.end);
  const x = ({ minute }) => Math.min(Math.max(scale.x(minute + 0.5), 0), scale.width);
  const y = (share) => row.strip * (1 - Math.min(share, TALLEST));
  const area = (floor) => {
    const outline = points.map((point) => `L${x(point).toFixed(1)},${y(Math.max(floor, point.share)).toFixed(1)}`);
    return points.length ? `M${x(points[0])},${y(floor)}${outline.join("")}V${y(floor)}Z` : "";
  };
  const label = (point) => {
    const place =
      x(point) > scale.width - LABEL_ROOM ? { x: x(point) - 10, "text-anchor": "end" } : { x: x(point) + 10 };
    return h(`text.peak.${fillTone(point.share)}`, { ...place, y: 10 }, percent(point.share));
  };
  return [
    h("path.fill", { d: area(0) }),
    points.some(({ share }) => share > 1) && h("path.overflow", { d: area(1) }),
    h("line.capacity", { x2: scale.width, y1: 0.5, y2: 0.5 }),
    peaks(points, LABEL_ROOM / scale.perMinute).map(label),
  ];
}

/** The high points worth a label, the highest first, no two too close. */
function peaks(points, apart) {
  const chosen = [];
  const summits = points.filter(
    ({ share }, at) => share >= Math.max(HIGH, points[at - 1]?.share ?? 0, points[at + 1]?.share ?? 0),
  );
  for (const point of summits.sort((a, b) => b.share - a.share)) {
    if (chosen.every(({ minute }) => Math.abs(minute - point.minute) >= apart)) chosen.push(point);
  }
  return chosen;
}

function tripsView(row, scale) {
  const trips = row.bars.flatMap(({ flight }) => flight.trips).filter(({ end }) => end > scale.start);
  const span = (from, until) => {
    const [left, right] = [from, until].map((minute) => Math.min(Math.max(scale.x(minute), 0), scale.width));
    return { x: left, width: Math.max(right - left - 1, 0) };
  };
  return [
    trips.map((trip) => h("rect.trip", { ...span(trip.start, trip.end), height: Math.min(row.strip - 1, 10), rx: 1 })),
    trips.map(
      (trip) => trip.ready < trip.start && h("rect.queue", { ...span(trip.ready, trip.start), y: -2, height: 2 }),
    ),
  ];
}
