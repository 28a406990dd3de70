// The list of the screens. Its links carry the token on.

import { h } from "../dom.js";

export function link(screen, query, text, props = {}) {
  const search = String(new URLSearchParams(query));
  return h("a", { href: `${screen}${search && `?${search}`}${location.hash}`, ...props }, text);
}

export function linksView({ data }) {
  const belts = data?.carousels.map((id) => link("belt", { id }, `Belt ${id}`));
  return {
    title: "Screens",
    body: () => [
      h("section", h("h2", "For passengers"), h("nav", link("hall", {}, "Hall"), belts)),
      h("section", h("h2", "For handlers"), h("nav", link("handlers", {}, "Infeeds"))),
    ],
  };
}
