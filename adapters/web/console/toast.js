// The answer to a command. A refusal stays until it is dismissed.

import { send } from "./api.js";
import { h, render } from "./dom.js";
import { capitalised } from "./format.js";
import { icon } from "./icons.js";
import { change, state } from "./store.js";

const SHOWN_MS = 5000;
const root = document.getElementById("toast");

export function showSuccess(text) {
  const toast = { text, ok: true };
  change({ toast });
  setTimeout(() => state.toast === toast && change({ toast: null }), SHOWN_MS);
}

export const showError = (text) => change({ toast: { text: capitalised(text), ok: false } });

/** Sends a command and shows its answer. Resolves to whether it succeeded. */
export async function sendCommand(command, success) {
  try {
    await send(command);
    showSuccess(success);
    return true;
  } catch (error) {
    showError(error.message);
    return false;
  }
}

/** For screen readers alone. */
export const speak = (text) => render(document.getElementById("screen-reader"), text);

export function drawToast() {
  const { toast } = state;
  const dismiss = h(
    "button.quiet",
    { "aria-label": "Dismiss", onclick: () => change({ toast: null }) },
    icon("dismiss"),
  );
  render(
    root,
    toast &&
      h(
        "p.toast",
        { class: { refused: !toast.ok } },
        icon(toast.ok ? "done" : "critical"),
        toast.text,
        !toast.ok && dismiss,
      ),
  );
}
