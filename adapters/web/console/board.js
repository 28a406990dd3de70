// The daemon's board, with its times as minutes and the unassigned flights among the others.

import { toMinute } from "./clock.js";

export function readBoard(board) {
  const flights = [...board.flights.map(readFlight), ...board.unassigned.map(readUnassigned)];
  const closures = board.closures.map(readClosure);
  return {
    ...board,
    flights: new Map(flights.map((flight) => [flight.id, flight])),
    fill: new Map(board.fill.map((belt) => [belt.carousel, readCurve(belt.utilization, toMinute(board.fill_origin))])),
    closuresOf: (kind, id) => closures.filter((closure) => closure[kind] === id),
  };
}

/** `spans` are the periods in which it uses its carousel and its infeed. */
function readFlight(flight) {
  const [firstBag, firstPassenger] = [toMinute(flight.first_bag), toMinute(flight.first_passenger)];
  const trips = flight.trips.map(({ ready, start, minutes }) => ({
    ready: toMinute(ready),
    start: toMinute(start),
    end: toMinute(start) + minutes,
  }));
  const end = flight.kept_until ? toMinute(flight.kept_until) : 0;
  return {
    ...flight,
    onBlock: toMinute(flight.on_block),
    firstBag,
    lastBag: toMinute(flight.last_bag),
    firstPassenger,
    notBefore: flight.not_before && toMinute(flight.not_before),
    trips,
    spans: {
      carousel: [Math.min(firstBag, firstPassenger), Math.max(toMinute(flight.shown_until) + 1, end)],
      infeed: [trips[0].start, trips.at(-1).end],
    },
  };
}

function readUnassigned(flight) {
  const onBlock = toMinute(flight.on_block);
  const span = [onBlock, onBlock];
  return {
    ...flight,
    onBlock,
    state: "unassigned",
    carousel: null,
    infeed: null,
    spans: { carousel: span, infeed: span },
  };
}

function readClosure(closure) {
  return {
    ...closure,
    start: closure.from ? toMinute(closure.from) : -Infinity,
    end: closure.until ? toMinute(closure.until) : Infinity,
  };
}

const readCurve = (shares, origin) => [0, ...shares, 0].map((share, index) => ({ minute: origin + index - 1, share }));
