"""A workbook as a PDF, through LibreOffice."""

import tempfile
from pathlib import Path

from pricing_addin.errors import InputError
from pricing_addin.hosts.calc import libreoffice
from pricing_addin.saving import PDF_MARK, tidy_on_signals

_BUTTONS = {"--pdf": "Export quote", "--offer": "Export offer"}


def require_converter(flag: str) -> None:
    if libreoffice.find("soffice") is None:
        raise InputError(
            f"{flag}: it needs LibreOffice, which was not found. Install it, or press {_BUTTONS[flag]} in Excel."
        )


def to_pdf(workbook: bytes, flag: str = "--pdf") -> bytes:
    """A profile of its own keeps it apart from any LibreOffice that is open."""
    with tidy_on_signals(), tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        (folder / "quote.xlsx").write_bytes(workbook)
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        libreoffice.run(
            "soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", name, str(folder / "quote.xlsx")
        )
        try:
            return (folder / "quote.pdf").read_bytes() + PDF_MARK
        except OSError:
            raise InputError(
                f"{flag}: LibreOffice did not write the PDF. Check that it starts, or press {_BUTTONS[flag]} in a "
                "spreadsheet."
            ) from None
