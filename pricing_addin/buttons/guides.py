"""The sheet of formula examples, the help workbook, and the words for an error."""

from collections.abc import Iterable

from pricing_addin.buttons.exchange import Address, CellFormula
from pricing_addin.formulas import evaluate
from pricing_addin.formulas.catalogue import FORMULAS
from pricing_addin.formulas.manual import EXAMPLE_RANGES, example_arguments
from pricing_addin.reading.cells import column_letters
from pricing_addin.reading.schema import PROPORTIONAL, PROPORTIONAL_TERMS, SCALE, SETTINGS, SHEETS
from pricing_addin.reports.drawing import formats
from pricing_addin.reports.drawing.page import Box, Column, Page
from pricing_addin.reports.freshness import MARK

EXAMPLES_SHEET = "Formula examples"
_GENERAL_CAUSES = {
    "#NAME?": "A name in the formula is unknown. Check its spelling. If it is a pricing formula, press Repair links.",
    "#VALUE!": "An argument is of the wrong kind, such as text where a number is needed.",
    "#NUM!": "The calculation has no sound result for these numbers.",
    "#N/A": "A value that the formula needs does not exist. In a table, ask for that item alone to see why.",
    "#REF!": "The formula points at cells that were deleted. Point it at the right cells again.",
    "#DIV/0!": "The formula divides by 0 or by a blank cell.",
    "#SPILL!": "The result is a table, and other cells are in its way. Clear them, or ask for one item.",
    "#NULL!": "Two ranges in the formula are parted by a space. Put a comma or a colon between them.",
}


def explain(place: str, code: str | None, reason: str | None) -> str:
    """`code` is the cell's error, if it has one. `reason` is what a pricing formula in it gave, if one failed."""
    if code is None:
        return f"{place} holds no error. Select a cell that shows one, such as #NUM!."
    cause = reason or _GENERAL_CAUSES.get(code, "The error does not come from a pricing formula.")
    return f"{place} shows {code}\n\n{cause}"


def examples_page() -> tuple[Page, tuple[CellFormula, ...]]:
    """The page holds no add-in call itself: the host enters them, so that each is tied to the installed add-in."""
    page = Page(
        EXAMPLES_SHEET,
        [28, 30, 30, 62, *[11] * len(EXAMPLE_RANGES)],
        landscape=True,
        frozen_rows=4,
        margin=[(Box(MARK, "help"),)],
    )
    page.title(EXAMPLES_SHEET, "Select a result to see its formula. The data on the right is synthetic.")
    headers = ("Formula", "Result", "Should be", "What it gives", *EXAMPLE_RANGES)
    page.put(*(Box(text, "header", align="left" if n in (0, 3) else "right") for n, text in enumerate(headers)))
    top, ranges, formulas = page.row, {}, []
    for column, (name, values) in enumerate(EXAMPLE_RANGES.items(), 4):
        ranges[name] = f"${column_letters(column)}${top + 1}:${column_letters(column)}${top + len(values)}"
        page.boxes |= {(row, column): Box(value, "input", align="right") for row, value in enumerate(values, top)}
    for formula in FORMULAS.values():
        call, result = formula.example[0], evaluate(formula.name, *example_arguments(formula))
        for name, cells in ranges.items():
            call = (
                call.replace(f"({name},", f"({cells},")
                .replace(f", {name},", f", {cells},")
                .replace(f"({name})", f"({cells})")
            )
        rows = result if isinstance(result, list) else [[result]]
        summary = formula.summary
        if len(rows[0]) > 1:  # a wide table would spill over the text beside it
            summary += " INDEX takes the table's last cell."
            call, rows = f"INDEX({call}, {len(rows)}, {len(rows[0])})", [rows[-1][-1:]]
        formulas.append(CellFormula(Address(page.name, page.row, 1), f"={call}", len(rows)))
        for number, (value,) in enumerate(rows):
            look = "#,##0.0000" if isinstance(value, float) and not round(value, 4).is_integer() else formats.WHOLE
            name_box, help_box = (Box(None if number else text) for text in (formula.name, summary))
            # Empty text makes the cell wrap the law that it will show.
            page.put(name_box, Box("", "strong", look, "right"), Box(value, "body", look, "right"), help_box)
    page.row = max(page.row, top + max(map(len, EXAMPLE_RANGES.values())))
    return page, tuple(formulas)


def help_pages(buttons: Iterable[tuple[str, str]]) -> list[Page]:
    def listed(page: Page, heading: str, rows: Iterable[tuple[str, str]], help_text: str = "") -> None:
        names, texts = zip(*rows, strict=True)
        page.heading(heading, help_text)
        page.table([Column("Name", names), Column("What it is for", texts, text=True)])

    start, inputs, formulas = (Page(name, [26, 105], frozen_rows=2) for name in ("Start here", "Inputs", "Formulas"))
    start.title("Pricing help", "Close this workbook when you are done. It need not be saved.")
    start.heading("A first quote")
    for step in (
        "1. Press New workbook, and paste the cedant's large claims on Claims: a Year or Date, and a Loss.",
        "2. Type each layer's Limit and Retention on Layers, and the EPI and loadings on Treaty.",
        "3. Give each year's premium and index on Years, if you have them.",
        "4. Press Price. Read the warnings on Quote, then press Export quote.",
    ):
        start.line(step, "body")
    listed(start, "Buttons", buttons)
    inputs.title("Inputs", "Sheets are found by name, and columns by header.")
    listed(inputs, "Treaty", ((field.name, field.help) for field in SETTINGS.values()))
    listed(inputs, PROPORTIONAL, ((field.name, field.help) for field in PROPORTIONAL_TERMS), SCALE.help)
    for spec in SHEETS:
        listed(inputs, spec.name, ((field.name, field.help) for field in spec.fields), spec.help)
    formulas.title("Formulas", "An argument in [brackets] may be left out. Insert examples shows each formula at work.")
    for formula in FORMULAS.values():
        arguments = ((f"[{p.name}]" if p.optional else p.name, p.help) for p in formula.parameters)
        listed(formulas, formula.name, arguments, " ".join(formula.paragraphs))
    return [start, inputs, formulas]
