"""HTML and SVG in which every string is text unless it was built here."""

from collections.abc import Iterable
from html import escape
from typing import TypeAlias


class Markup(str):
    """Finished markup, which is not escaped again."""


Content: TypeAlias = str | Iterable["Content"]


def tag(element: str, /, *content: Content, **attributes: str | float | None) -> Markup:
    """`class_` is written as `class`, `text_anchor` as `text-anchor`. An attribute of None is left out."""
    written = "".join(
        f' {name.rstrip("_").replace("_", "-")}="{escape(value) if isinstance(value, str) else round(value, 1)}"'
        for name, value in attributes.items()
        if value is not None
    )
    return Markup(f"<{element}{written}>{join(content)}</{element}>")


def join(content: Content) -> Markup:
    if isinstance(content, Markup):
        return content
    if isinstance(content, str):
        return Markup(escape(content))
    return Markup("".join(map(join, content)))


def table(head: Iterable[Content], rows: Iterable[Markup], kind: str | None = None) -> Markup:
    heading = tag("tr", (tag("th", cell, scope="col") for cell in head))
    return tag("div", tag("table", tag("thead", heading), tag("tbody", rows), class_=kind), class_="scroll")


def row(title: Content, cells: Iterable[Content], kind: str | None = None) -> Markup:
    return tag("tr", tag("th", title, scope="row"), (tag("td", cell) for cell in cells), class_=kind)


def html_page(title: str, style: str, body: Content) -> str:
    """A page that needs no other file. `style` is our own CSS, and is not escaped."""
    head = (
        Markup('<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'),
        Markup('<link rel="icon" href="data:,">'),
        tag("title", title),
        tag("style", Markup(style)),
    )
    return f"<!doctype html>\n{tag('html', tag('head', head), tag('body', body), lang='en')}\n"
