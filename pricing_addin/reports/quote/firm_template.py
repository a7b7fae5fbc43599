"""A firm's own quote sheet, filled through its defined names.

The file's XML is edited in place, because loading and saving it with a library would lose logos and formats.
"""

import io
import math
import posixpath
import re
import zipfile
from collections.abc import Sequence
from pathlib import Path
from xml.dom import minidom
from xml.parsers.expat import ExpatError

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import Cell, printable
from pricing_addin.reports.drawing.page import OUR_NAME, Page
from pricing_addin.saving import FILLED_MARK

_CELL = re.compile(r"(?:'((?:[^']|'')+)'|([^'!]+))!\$?([A-Z]{1,3})\$?([0-9]+)(?::\$?[A-Z]{1,3}\$?[0-9]+)?")
_MOST_BYTES = 200_000_000


class FirmTemplate:
    """Reading it checks it, so that a faulty one is refused before any pricing."""

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            with zipfile.ZipFile(path) as archive:
                if sum(entry.file_size for entry in archive.infolist()) > _MOST_BYTES:
                    raise InputError(
                        f"{path}: this is too large for a quote template. Keep only the quote sheet in it."
                    )
                self.parts = {name: archive.read(name) for name in archive.namelist()}
            book, links = (
                minidom.parseString(self.parts[name]) for name in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
            )
            targets = {link.getAttribute("Id"): link.getAttribute("Target") for link in _all(links, "Relationship")}
            self.sheets = {
                sheet.getAttribute("name"): posixpath.normpath(
                    posixpath.join("/xl", targets[sheet.getAttribute("r:id")])
                )[1:]
                for sheet in _all(book, "sheet")
            }
        except (OSError, KeyError, zipfile.BadZipFile, ExpatError):
            raise InputError(f"{path}: the template cannot be read. Check its name, and save it as .xlsx.") from None
        self.names = [
            (one.getAttribute("name"), _text(one))
            for one in _all(book, "definedName")
            if OUR_NAME.fullmatch(one.getAttribute("name"))
        ]
        if not self.names:
            raise InputError(
                f"{path}: the template has no name to fill. Name its cells Layer1_CommercialRate, Quote_Cedant "
                "and so on."
            )

    @property
    def shows_warnings(self) -> bool:
        return any(name.casefold() == "quote_warnings" for name, _ in self.names)

    def filled(self, pages: Sequence[Page], layers: int) -> bytes:
        values = {name.casefold(): box.value for page in pages for name, _, box in page.named()}
        rows = {int(number[1]) for name, _ in self.names if (number := re.match(r"(?i)layer([0-9]+)_", name))}
        if rows and (missing := set(range(1, layers + 1)) - rows):
            raise InputError(
                f"{self.path}: the template has no cell for layer {min(missing)} of {layers}. Add rows named "
                f"Layer{min(missing)}_..."
            )
        sheets = {
            part: minidom.parseString(self.parts[part]) for part in self.sheets.values() if "/worksheets/" in part
        }
        for name, target in self.names:
            at = _CELL.fullmatch(target)
            part = at and self.sheets.get((at[1] or at[2]).replace("''", "'"))
            if at is None or part not in sheets:
                raise InputError(
                    f"{self.path}: the name {name} does not point at a cell. Correct it in the Name Manager."
                )
            _put(sheets[part], at[3], int(at[4]), self._value(name, values, layers))
        parts = dict(self.parts)
        for part, sheet in sheets.items():
            # The firm's own formulas lose their stored values, so that none is shown from before the filling.
            for formula in _all(sheet, "f"):
                for stored in _all(formula.parentNode, "v"):  # type: ignore[arg-type]
                    formula.parentNode.removeChild(stored)  # type: ignore[union-attr]
            parts[part] = sheet.toxml(encoding="utf-8")
        return _packed(parts)

    def _value(self, name: str, values: dict[str, Cell], layers: int) -> Cell:
        """Spare rows are left blank. Any other name without a figure is refused, since it may be misspelt."""
        spare = re.match(r"(?i)layer([0-9]+)_", name)
        if name.casefold() in values:
            return values[name.casefold()]
        if spare and int(spare[1]) > layers and (not layers or f"layer1_{name[spare.end() :].casefold()}" in values):
            return None
        cure = (
            "Set the EPI, or use the name that ends in Premium"
            if name.casefold().removesuffix("rate") + "premium" in values
            else "Check its spelling"
        )
        raise InputError(f"{self.path}: this quote has no figure named {name}. {cure}.")


def _all(node: minidom.Document | minidom.Element, tag: str) -> list[minidom.Element]:
    return list(node.getElementsByTagNameNS("*", tag))


def _text(element: minidom.Element) -> str:
    return "".join(node.data for node in element.childNodes if isinstance(node, minidom.Text))


def _put(sheet: minidom.Document, column: str, row: int, value: Cell) -> None:
    data = _all(sheet, "sheetData")[0]

    def made(tag: str, text: str = "") -> minidom.Element:
        element = sheet.createElementNS(data.namespaceURI, f"{data.prefix}:{tag}" if data.prefix else tag)
        element.appendChild(sheet.createTextNode(text))
        return element

    def child(parent: minidom.Element, tag: str, address: str) -> minidom.Element:
        """Rows and cells must stay in order."""
        order = (len(address), address)
        later = next(
            (one for one in _all(parent, tag) if (len(one.getAttribute("r")), one.getAttribute("r")) >= order), None
        )
        if later is not None and later.getAttribute("r") == address:
            return later
        element = made(tag)
        element.setAttribute("r", address)
        parent.insertBefore(element, later)
        return element

    cell = child(child(data, "row", str(row)), "c", f"{column}{row}")
    for old in list(cell.childNodes):
        cell.removeChild(old)
    value = "unlimited" if value == math.inf else value
    cell.setAttribute("t", "inlineStr" if isinstance(value, str) else "n")
    if isinstance(value, str):
        cell.appendChild(made("is")).appendChild(made("t", "\n".join(map(printable, value.split("\n")))))
    elif isinstance(value, int | float):
        cell.appendChild(made("v", repr(float(value))))


def _packed(parts: dict[str, bytes]) -> bytes:
    """Without the chain of formula cells, which may now be out of date and which Excel builds again."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.comment = FILLED_MARK
        for name, data in parts.items():
            if name in ("[Content_Types].xml", "xl/_rels/workbook.xml.rels"):
                data = re.sub(rb"<[^<>]*calcChain\.xml[^<>]*/>", b"", data)
            elif name == "xl/workbook.xml" and b"fullCalcOnLoad" not in data:
                data = re.sub(rb"(<(?:\w+:)?calcPr)\b", rb'\1 fullCalcOnLoad="1"', data)
            if name != "xl/calcChain.xml":
                archive.writestr(name, data)
    return stream.getvalue()
