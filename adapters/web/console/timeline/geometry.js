// The board as rows of bars. The latest result is kept for hit-testing and keyboard navigation.

import { now } from "../clock.js";
import { state } from "../store.js";
import { labelWidths } from "./bar.js";
import { extent, packLanes, shareHeight, stackRows, timeScale } from "./layout.js";

const STRIP_SHARE = { carousel: 0.38, infeed: 0.2 };

export let geometry = null;

export function layOut(width, height) {
  const { airport, board, view } = state;
  const flights = [...board.flights.values()];
  const scale = timeScale(now(), Math.max(...flights.map((flight) => flight.spans[view][0])), width);
  const large = height / airport[`${view}s`].length > 64;
  const bars = flights.map((flight) => {
    const { label, room } = labelWidths(flight, large);
    return { id: flight.id, flight, ...extent(scale, flight.spans[view], label, room) };
  });
  const rows = rowsOf(bars);
  const earlier = ({ kind, place }) => geometry?.rows.find((row) => row.kind === kind && row.place.id === place.id);
  for (const row of rows)
    row.lanes = packLanes(row.bars, (id) => earlier(row)?.bars.find((bar) => bar.id === id)?.lane);
  // Rows keep their height while a flight is dragged, so that its target cannot slide from under the pointer.
  const held = state.move && geometry?.rows.length === rows.length;
  const shares = held
    ? geometry.shares
    : shareHeight(
        rows.map((row) => row.lanes),
        height,
        STRIP_SHARE[view],
      );
  geometry = {
    scale,
    rows,
    shares,
    large,
    height: stackRows(rows, shares),
    bars: new Map(bars.map((bar) => [bar.id, bar])),
  };
}

function rowsOf(bars) {
  const { airport, view } = state;
  const on = (id) => bars.filter((bar) => bar.flight[view] === id);
  const rows = airport[`${view}s`].map((place) => ({ kind: view, place, bars: on(place.id) }));
  return on(null).length ? [{ kind: "unassigned", place: { id: null }, bars: on(null) }, ...rows] : rows;
}
