// Views describe elements with `h`, and `render` changes only what differs. An element therefore keeps its focus, hover
// and scroll position through live updates. Strings always become text nodes, never markup.

const SVG = "http://www.w3.org/2000/svg";
const PROPERTIES = new Set(["value", "checked"]);
const described = new WeakMap();

/** `h("button.primary", {key, onclick, style: {left: "4px"}, class: {busy: true}}, "Label")`; props are optional. */
export function h(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const props = rest[0]?.constructor === Object && !rest[0].tag ? rest.shift() : {};
  const names = [...classes, ...Object.keys(props.class ?? {}).filter((name) => props.class[name])];
  return { tag, props: { ...props, class: names.join(" ") || null }, children: rest };
}

export function render(parent, ...children) {
  const wanted = children
    .flat(Infinity)
    .filter((child) => child || child === 0)
    .map(asDescription);
  const existing = new Map(identify([...parent.childNodes], (node) => described.get(node) ?? {}));
  const nodes = identify(wanted, (each) => each).map(([identity, description]) => {
    const node = existing.get(identity) ?? create(description, parent);
    existing.delete(identity);
    return [node, description];
  });
  existing.forEach((node) => node.remove());
  arrange(
    parent,
    nodes.map(([node]) => node),
  );
  nodes.forEach(([node, description]) => update(node, description));
}

export const px = (value) => `${Math.round(value * 10) / 10}px`;

function asDescription(child) {
  return child.tag ? child : { tag: "#text", props: {}, text: String(child) };
}

/** Without a key, an element is known by its tag, its first class and its index among such siblings. */
function identify(items, describe) {
  const seen = new Map();
  return items.map((item) => {
    const { tag, props } = describe(item);
    const kind = `${tag} ${props?.key ?? props?.class?.split(" ")[0] ?? ""}`;
    seen.set(kind, (seen.get(kind) ?? 0) + 1);
    return [`${seen.get(kind)} ${kind}`, item];
  });
}

function create({ tag }, parent) {
  if (tag === "#text") return document.createTextNode("");
  return tag === "svg" || parent.namespaceURI === SVG
    ? document.createElementNS(SVG, tag)
    : document.createElement(tag);
}

/** Moving an element takes its focus away, so the one with the focus stays and the others move around it. */
function arrange(parent, nodes) {
  let next = parent.firstChild;
  for (const node of nodes) {
    if (node === next || node.contains(document.activeElement)) next = node.nextSibling;
    else parent.insertBefore(node, next);
  }
}

function update(node, description) {
  const before = described.get(node)?.props ?? {};
  described.set(node, description);
  if (description.tag === "#text") {
    if (node.data !== description.text) node.data = description.text;
    return;
  }
  for (const name of Object.keys({ ...before, ...description.props })) {
    if (name !== "key" && description.props[name] !== before[name])
      set(node, name, description.props[name], before[name]);
  }
  render(node, description.children);
}

function set(node, name, value, before) {
  if (name === "style") setStyle(node, value ?? {}, before ?? {});
  else if (name.startsWith("on") || PROPERTIES.has(name)) node[name] = value ?? null;
  else if (value == null || (value === false && !name.startsWith("aria-"))) node.removeAttribute(name);
  else node.setAttribute(name, value);
}

function setStyle(node, style, before) {
  for (const name of Object.keys({ ...before, ...style })) {
    if (style[name] !== before[name]) node.style.setProperty(name, style[name] ?? "");
  }
}
