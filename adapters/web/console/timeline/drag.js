// Dragging a flight to another carousel. The pointer and the keys both go through these steps.

import { askToPin } from "../dialogs/pin.js";
import { explanationOf, optionSummary } from "../explanation.js";
import { change, state } from "../store.js";
import { showError, speak } from "../toast.js";

export function startDrag(id, by) {
  const flight = state.board.flights.get(id);
  if (!flight || state.view !== "carousel") return;
  change({ move: { id, by, name: flight.flight, target: flight.carousel }, cursor: id });
  speak(`Picked up ${flight.flight}. Up and Down choose a belt, Enter drops it, Escape cancels.`);
}

export function dragOver(target) {
  if (!state.move || state.move.target === target) return;
  change({ move: { ...state.move, target } });
  const option = optionAt(state.move);
  if (target !== null) speak(`Belt ${target}. ${option ? optionSummary(option) : ""}`);
}

/** Dropping only opens the pin dialog. A flight dragged back to where it was is left alone. */
export function drop() {
  const { move } = state;
  if (!move) return;
  cancelDrag();
  const flight = state.board.flights.get(move.id);
  const forbidden = optionAt(move)?.forbidden;
  if (!flight) showError(`${move.name} has left the plan.`);
  else if (move.target === null || (move.target === flight.carousel && move.by === "pointer")) return;
  else if (forbidden) showError(`${move.name} cannot go to belt ${move.target}: ${forbidden}`);
  else askToPin(move.id, move.target);
}

export const cancelDrag = () => change({ move: null });

const optionAt = ({ id, target }) => explanationOf(id)?.options.find(({ carousel }) => carousel === target);
