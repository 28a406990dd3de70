"""The parts of an xlsx workbook. They may have any names, but calamine looks for those that Excel gives them."""

import io
import posixpath
import shutil
import zipfile
from xml.etree.ElementTree import Element, tostring

from defusedxml.ElementTree import fromstring

from dispatcher.limits import MEBIBYTE

BOOK, LINKS = "xl/workbook.xml", "xl/_rels/workbook.xml.rels"
_ROOT_LINKS = "_rels/.rels"
_USUAL = {"sharedStrings": "xl/sharedStrings.xml", "styles": "xl/styles.xml"}
_MAX_INDEX_BYTES = 16 * MEBIBYTE


def read_part(archive: zipfile.ZipFile, part: str) -> Element:
    if archive.getinfo(part).file_size > _MAX_INDEX_BYTES:
        raise ValueError(f"its part {part} is larger than the limit of {_MAX_INDEX_BYTES // MEBIBYTE} MB")
    root: Element = fromstring(archive.read(part), forbid_dtd=True)
    return root


def with_usual_names(archive: zipfile.ZipFile) -> bytes | None:
    """A copy with its parts renamed. None if it needs none, or is no xlsx."""
    if _ROOT_LINKS not in archive.namelist():
        return None
    root = read_part(archive, _ROOT_LINKS)
    main = next((link for link in root if _kind(link) == "officeDocument"), None)
    if main is None or (book := _part(main, "")).endswith(".bin"):
        return None
    folder, file = posixpath.split(book)
    links = read_part(archive, posixpath.join(folder, "_rels", f"{file}.rels"))
    names = {book: BOOK}
    for link in links:
        part, kind = _part(link, folder), _kind(link)
        if kind in _USUAL or kind.endswith("sheet"):
            usual = part if part.startswith(f"xl/{kind}s/") else f"xl/{kind}s/renamed{len(names)}.xml"
            link.set("Target", names.setdefault(part, _USUAL.get(kind, usual)).removeprefix("xl/"))
    if all(part == name for part, name in names.items()):
        return None
    main.set("Target", BOOK)
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as renamed:
        renamed.writestr(_ROOT_LINKS, tostring(root))
        renamed.writestr(LINKS, tostring(links))
        for part in names.keys() & set(archive.namelist()):
            with archive.open(part) as source, renamed.open(names[part], "w") as target:
                shutil.copyfileobj(source, target)
    return copy.getvalue()


def _kind(link: Element) -> str:
    return posixpath.basename(link.get("Type", ""))


def _part(link: Element, folder: str) -> str:
    return posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/")
