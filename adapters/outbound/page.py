"""The self-contained page of an outbound report."""

from collections.abc import Iterable
from importlib.resources import files
from typing import NamedTuple

from adapters.report.markup import Content, Markup, html_page, tag
from dispatcher.outbound.table import Site


class Card(NamedTuple):
    """One figure under the headline."""

    title: str
    value: str
    remark: str = ""


def page(job: str, site: Site, headline: str, lead: str, cards: Iterable[Card], sections: Iterable[Content]) -> str:
    """`job` is such as `Sorting stations`. Each of `sections` is made by `section`."""
    title = f"{job} · {site.name} ({site.code})"
    sheets = (files(package).joinpath("style.css") for package in ("adapters.report", "adapters.outbound"))
    style = "".join(sheet.read_text(encoding="utf-8") for sheet in sheets)
    figures = (
        tag("div", tag("small", each.title), tag("strong", each.value), tag("small", each.remark)) for each in cards
    )
    top = (
        tag("p", f"{title} · times in {site.timezone}", class_="eyebrow"),
        tag("h1", headline),
        tag("p", lead, class_="lead"),
        tag("div", figures, class_="cards"),
    )
    body = tag("main", tag("section", top), sections)
    return html_page(title, style, body)


def section(title: str, lead: str, *content: Content) -> Markup:
    return tag("section", tag("h2", title), tag("p", lead, class_="lead") if lead else "", content)
