// While a flight is dragged: what each carousel would cost, written on that carousel's row.

import { h, px } from "../dom.js";
import { explanationOf, optionSummary, optionTone } from "../explanation.js";
import { icon } from "../icons.js";
import { state } from "../store.js";
import { geometry } from "./geometry.js";

const LABEL_WIDTH = 360;

export function dropCostsView() {
  const bar = geometry.bars.get(state.move.id);
  if (!bar) return null;
  const options = explanationOf(bar.id)?.options ?? [];
  const right = bar.left + bar.width + 8;
  const { width } = geometry.scale;
  const side = right + LABEL_WIDTH < width ? { left: px(right) } : { right: px(width - bar.left + 8) };
  const middle = (row) => px(row.top + row.height / 2);
  const carousels = geometry.rows.filter((row) => row.kind === "carousel");
  const aimed = carousels.find((row) => row.place.id === state.move.target);
  return h(
    "div.drop-costs.layer",
    carousels.map((row) =>
      dropCostView(
        options.find(({ carousel }) => carousel === row.place.id),
        row === aimed,
        { ...side, top: middle(row) },
      ),
    ),
    aimed &&
      h(
        "div.dragged",
        { style: { left: px(bar.left), width: px(bar.width), top: middle(aimed) } },
        icon("pinned"),
        h("b", bar.flight.flight),
      ),
  );
}

function dropCostView(option, aimed, style) {
  if (!option) return null;
  const tone = optionTone(option);
  return h(
    "div.drop-cost",
    { key: option.carousel, style, class: { aimed, [tone]: tone, forbidden: option.forbidden } },
    option.forbidden ? icon("forbidden") : tone && icon(tone),
    h("span", optionSummary(option)),
  );
}
