// A modal dialog that is redrawn with the page, so that what it says stays true while it is open.

import { h, render } from "../dom.js";
import { capitalised } from "../format.js";
import { icon } from "../icons.js";
import { addView, change } from "../store.js";

/**
 * `view()` gives `{title, body, confirm, blocked, risky}`; `confirm` labels the button that runs `submit`.
 * The dialog closes when `submit` succeeds and shows why when it throws. Resolves once it has closed.
 */
export function openDialog({ name, view, submit, dismissible = true }) {
  const dialog = document.body.appendChild(document.createElement("dialog"));
  const attempt = { busy: false, error: null };

  async function onsubmit(event) {
    event.preventDefault();
    if (attempt.busy || view().blocked) return;
    Object.assign(attempt, { busy: true, error: null });
    change();
    try {
      await submit();
      dialog.close();
    } catch (error) {
      Object.assign(attempt, { busy: false, error: error.message });
      change();
    }
  }

  function draw() {
    const { title, body, confirm, blocked, risky } = view();
    const dismiss = h("button.dismiss", { type: "button", onclick: () => dialog.close() }, confirm ? "Cancel" : "Done");
    const go = { type: "submit", class: { risky }, "aria-disabled": Boolean(blocked || attempt.busy) };
    render(
      dialog,
      h(
        "form",
        { onsubmit },
        h("h2", { id: `${name}-title` }, title),
        body,
        attempt.error &&
          h("p.refusal.callout.critical", { role: "alert" }, icon("critical"), capitalised(attempt.error)),
        h("div.actions", dismissible && dismiss, confirm && h("button.primary", go, confirm)),
      ),
    );
  }

  dialog.id = name;
  dialog.setAttribute("aria-labelledby", `${name}-title`);
  dialog.oncancel = (event) => dismissible || event.preventDefault();
  draw();
  const removeView = addView(draw);
  dialog.showModal();
  // A slip of the Enter key must not confirm something risky.
  (
    dialog.querySelector("[autofocus]") ??
    dialog.querySelector(".primary:not(.risky)") ??
    dialog.querySelector(".dismiss")
  )?.focus();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      removeView();
      dialog.remove();
      resolve();
    };
  });
}
