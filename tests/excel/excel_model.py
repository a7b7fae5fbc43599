"""The parts of Excel's object model that the add-in uses and pyopenvba's model lacks.

They follow Excel's documentation, not a measurement. In particular, a copy of a whole sheet takes its charts along,
and their series go on pointing at the sheet that they came from.
"""

import copy
import os
import re
import zipfile
from pathlib import Path
from unittest import mock

import openpyxl
from pyopenvba.apps.excel import Application, Range, Workbook, Worksheet
from pyopenvba.apps.excel._model import Workbooks
from pyopenvba.apps.excel._windows import Window
from pyopenvba.interpreter._objects import MemberSpec, VBAObject
from pyopenvba.interpreter._values import EMPTY, MISSING, VBAArray, VBAInt, error

MANUAL_BREAK, NO_BREAK = -4135, -4142


class Thing(VBAObject):
    """An object whose members are the keywords given: values, or functions."""

    def __init__(self, **members):
        self.members = {name.lower(): value for name, value in members.items()}

    def __getitem__(self, name):
        return self.members[name.lower()]

    def vba_member(self, name):
        return MemberSpec(name, "property") if name.lower() in self.members else None

    def vba_get(self, name, args=(), named=None):
        found = self[name]
        found = found(*args) if callable(found) else found
        return VBAInt(found, "Long") if type(found) is int else EMPTY if found is None else found

    def vba_set(self, name, value, args=(), named=None, *, by_ref=False):
        assert name.lower() in self.members, name
        self.members[name.lower()] = value


def _listed(items, index):
    return Thing(Count=len(items)) if index is MISSING else items[int(index) - 1]


class Extras:
    """What a sheet holds beside its cells."""

    def __init__(self):
        self.charts, self.breaks = [], set()
        self.tab = Thing(Color=False, ColorIndex=0)
        self.setup = Thing(
            CenterHorizontally=False,
            **dict.fromkeys(["PrintArea", "PrintTitleRows", "LeftFooter", "CenterFooter", "RightFooter"], ""),
            **dict.fromkeys(["LeftMargin", "RightMargin", "TopMargin", "BottomMargin"], 50.4),
            **dict.fromkeys(["Orientation", "PaperSize", "FitToPagesWide", "FitToPagesTall"], 1),
            Zoom=100,
        )

    def add_chart(self, formulas):
        series = [Thing(Formula=formula) for formula in formulas]
        chart = Thing(Visible=True, Chart=Thing(SeriesCollection=lambda index=MISSING: _listed(series, index)))
        chart.members["delete"], chart.series = lambda: self.charts.remove(chart), series
        self.charts.append(chart)

    def series(self):
        return [[series["Formula"] for series in chart.series] for chart in self.charts]


def extras(sheet):
    return vars(sheet).setdefault("extras", Extras())


def _read_extras(book, path):
    stored = openpyxl.load_workbook(path)
    with zipfile.ZipFile(path) as archive:
        names = sorted((n for n in archive.namelist() if n.startswith("xl/charts/chart")), key=lambda n: (len(n), n))
        charts = [archive.read(name).decode() for name in names]
    for chart in charts:
        series = [re.findall(r"<c:f>(.*?)</c:f>", part) for part in re.findall(r"<c:ser>.*?</c:ser>", chart)]
        owner = book.vba_get("Worksheets", [series[0][-1].split("!")[0].strip("'")])
        extras(owner).add_chart([f"=SERIES({','.join(parts)},1)" for parts in series])
    for sheet in book.sheets_:
        page, extra = stored[sheet.name], extras(sheet)
        extra.breaks = {one.id + 1 for one in page.row_breaks.brk}
        if page.print_area:
            tall = page.page_setup.fitToHeight
            extra.tab.members["color"] = int(page.sheet_properties.tabColor.rgb[2:], 16)
            extra.setup.members |= {
                "printarea": page.print_area.split("!")[1],
                "papersize": int(page.page_setup.paperSize),
                "zoom": False,
                "fittopagestall": 1 if tall is None else tall or False,
                "leftmargin": 72 * page.page_margins.left,
                "rightfooter": page.oddFooter.right.text,
            }


def _copy_sheet(origin, destination):
    application = origin.book.application
    destination.cells_ = {place: copy.copy(cell) for place, cell in origin.cells_.items()}
    destination.array_formulas, destination.merged_areas = dict(origin.array_formulas), list(origin.merged_areas)
    destination.dims = origin.dims.copied(destination)

    def pointing_back(formula):
        def qualified(match):
            book, name = match[1] or f"[{origin.book.name}]", match[2]
            is_local = book == f"[{destination.book.name}]"
            return f"'{name}'!" if is_local else f"'{book}{name}'!"

        return re.sub(r"(?<=[=,(+*])'?(\[[^]]*\])?([A-Z][\w ]*)'?!", qualified, formula)

    for cell in destination.cells_.values():
        if cell.formula:
            cell.formula, cell.stale = pointing_back(cell.formula), True
    if application.vba_get("CopyObjectsWithCells"):
        for formulas in extras(origin).series():
            extras(destination).add_chart([pointing_back(formula) for formula in formulas])
    destination.shape_changed()


def _links(book):
    found = list(vars(book).get("links", []))
    for sheet in book.sheets_:
        texts = [cell.formula or "" for cell in sheet.cells_.values()]
        texts += [formula for chart in extras(sheet).series() for formula in chart]
        found += re.findall(r"'\[([^]]*)\]", " ".join(texts))
    return sorted(set(found))


def _is_whole(cells):
    return cells.first.whole_rows and cells.first.whole_columns


def extend(patch):
    """Add the members for as long as `patch`, a pytest.MonkeyPatch, lasts. What is done goes to `events`."""

    def add(owner, name, getter, parameters="", setter=None):
        spec = MemberSpec(name, "property" if setter else "method", getter, setter, parameters=(*parameters.split(),))
        patch.setitem(owner._vba_members, name.lower(), spec)

    def stored(owner, name, default):
        add(owner, name, lambda self: vars(self).get(name, default), "", lambda self, v: setattr(self, name, v))

    def recorded(owner, name, parameters):
        def record(self, *args):
            self.vba_get("Application").on_event(name, self, *args)
            return EMPTY

        add(owner, name, record, parameters)

    real_open, real_add, real_clear = Workbooks.Open, Workbooks.Add, Range.Clear

    def copy_cells(self, destination):
        assert _is_whole(self)
        assert _is_whole(destination)
        self.sheet.book.application.on_event("Copy", self.sheet, destination.sheet)
        _copy_sheet(self.sheet, destination.sheet)
        return True

    def clear(self):
        if not _is_whole(self):
            return real_clear(self)
        if self.sheet.vba_get("ProtectContents"):
            raise error(1004, "The sheet is protected.")
        self.sheet.cells_, self.sheet.array_formulas, self.sheet.merged_areas = {}, {}, []
        self.sheet.shape_changed()
        return EMPTY

    def open_book(self, path):
        book = real_open(self, path)
        _read_extras(book, path)
        return book

    def add_book(self, template):
        if template is MISSING:
            return real_add(self)
        book = open_book(self, template)
        book.name, book.path = f"{Path(template).stem}1", ""
        return book

    def set_break(self, value):
        assert value == MANUAL_BREAK
        extras(self.sheet).breaks.add(self.first.top)

    def set_cancel_key(self, value):
        if self.is_protected_view:
            raise error(1004, "Method 'EnableCancelKey' of object '_Application' failed")
        self.cancel_key = value

    def export(self, kind, path):
        self.book.application.on_event("ExportAsFixedFormat", self, kind, path)
        Path(path).write_text(f"%PDF of {self.name}")
        return EMPTY

    def link_sources(self, kind):
        links = _links(self)
        return VBAArray([(1, len(links))], items=links) if links else EMPTY

    def value2(self):
        """pyopenvba cuts a range to the used cells by itself, and Excel does not."""
        assert self.first.rows * self.first.columns <= 200_000, "a vast range is read whole"
        with mock.patch.object(self, "bounded", return_value=self.first):
            return self._values(raw=True)

    add(Range, "Value2", value2)
    add(Range, "Copy", copy_cells, "Destination")
    add(Range, "Clear", clear)
    add(
        Range,
        "PageBreak",
        lambda self: MANUAL_BREAK if self.first.top in extras(self.sheet).breaks else NO_BREAK,
        "",
        set_break,
    )
    add(Workbooks, "Open", open_book, "Filename")
    add(Workbooks, "Add", add_book, "Template")
    add(Worksheet, "ChartObjects", lambda self, index: _listed(extras(self).charts, index), "Index")
    add(Worksheet, "PageSetup", lambda self: extras(self).setup)
    add(Worksheet, "Tab", lambda self: extras(self).tab)
    add(Worksheet, "ResetAllPageBreaks", lambda self: extras(self).breaks.clear())
    add(Workbook, "LinkSources", link_sources, "Type")
    stored(Workbook, "Date1904", False)
    stored(Workbook, "Excel8CompatibilityMode", False)
    stored(Workbook, "MultiUserEditing", False)
    stored(Workbook, "IsAddin", True)
    stored(Window, "Visible", True)
    stored(Application, "CopyObjectsWithCells", True)
    add(Application, "EnableCancelKey", lambda self: vars(self).get("cancel_key", 1), "", set_cancel_key)
    stored(Application, "PathSeparator", os.sep)
    add(
        Application,
        "CommandBars",
        lambda self, name: Thing(Controls=lambda n: Thing(Enabled=not self.is_opening)),
        "Index",
    )
    add(Application, "GetOpenFilename", lambda self, title: vars(self).get("to_open", False), "Title")
    add(Application, "GetSaveAsFilename", lambda self, name, kinds: self.save_as, "InitialFilename FileFilter")
    recorded(Application, "OnTime", "EarliestTime Procedure")
    recorded(Application, "Calculate", "")
    recorded(Application, "CalculateFull", "")
    recorded(Application, "MacroOptions", "Macro Description Category ArgumentDescriptions")
    add(Worksheet, "ExportAsFixedFormat", export, "Type Filename")
    recorded(Workbook, "ChangeLink", "Name NewName Type")
    recorded(Workbook, "BreakLink", "Name Type")
