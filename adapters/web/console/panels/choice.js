// The alternatives shown and the one previewed. They are not replaced while the user compares them.

import { get } from "../api.js";
import { weightText } from "../format.js";
import { change, state } from "../store.js";
import { sendCommand, showError } from "../toast.js";

export const choice = {
  offer: null, // the alternatives shown, with the plan that they differ from
  pointed: null, // under the pointer or the focus
  chosen: null, // clicked, or the slider's answer
  weight: null, // where a person has put the slider
  adopting: false,
};
let asking = false;
let terms = { text: null, since: 0 };

export const byTimeToBags = (a, b) => a.cost.mean_minutes_to_bags - b.cost.mean_minutes_to_bags;

/** The offer was made before the weight or the closures last changed, so its plan "in use" no longer is. */
export const isSuperseded = () => choice.offer.revision < terms.since;

/** Takes up the newest alternatives, unless that would replace them while the user is active. */
export function refreshOffer(userActive) {
  const { alternatives, board } = state;
  if (!alternatives || !board) return;
  const text = JSON.stringify([board.weight, board.closures]);
  if (text !== terms.text || board.revision < terms.since) terms = { text, since: choice.offer ? board.revision : 0 };
  if (choice.offer?.options.length && (choice.chosen || choice.weight !== null || (userActive && !isSuperseded())))
    return;
  const soonestFirst = alternatives.alternatives.toSorted(byTimeToBags);
  const others = soonestFirst.filter((each) => each.moves.length);
  const options = others.map((each, index) => ({
    ...each,
    name: String.fromCharCode(65 + index),
    revision: alternatives.revision,
  }));
  // Alternatives may trail the board. Beside a newer plan, which has other flights, they could seem to beat it.
  const cost = soonestFirst.find((each) => !each.moves.length)?.cost ?? state.costs.get(alternatives.revision);
  if (!cost && choice.offer) return;
  choice.offer = { revision: alternatives.revision, options, current: { cost: cost ?? board.cost, weight: board.weight } };
  if (choice.pointed && choice.pointed.revision !== alternatives.revision) pointAt(null);
}

export const pointAt = (pointed) => consider({ pointed });
export const choose = (chosen) => consider({ chosen, weight: null });
export const dropChoice = () => consider({ pointed: null, chosen: null, weight: null });

/** One request at a time; when it returns, the slider's latest value is requested. */
export async function tryWeight(weight) {
  consider({ weight, pointed: null });
  if (asking) return;
  asking = true;
  try {
    for (let asked = null; choice.weight !== null && choice.weight !== asked;) {
      asked = choice.weight;
      const answer = await get(`alternatives/preview?weight=${asked}`);
      if (choice.weight !== null) consider({ chosen: answer });
    }
  } catch (error) {
    showError(error.message);
    dropChoice();
  } finally {
    asking = false;
  }
}

export async function adopt({ id, revision, name, weight }) {
  if (choice.adopting) return;
  consider({ adopting: true });
  const success = `Adopted ${name ? `alternative ${name}` : "your balance"}. Later plans keep its weight, ${weightText(weight)}.`;
  if (await sendCommand({ type: "select", revision, alternative: id }, success)) dropChoice();
  consider({ adopting: false });
}

function consider(changes) {
  Object.assign(choice, changes);
  change({ preview: choice.pointed ?? choice.chosen });
}
