"""Writing files without ever losing one."""

from pricing_addin.saving.marks import (
    FILLED_MARK,
    OUTPUT_PROPERTY,
    PDF_MARK,
    SUMMARY_SHEETS,
    is_marked,
    is_our_workbook,
)
from pricing_addin.saving.targets import check_target
from pricing_addin.saving.writing import WriteError, make_folder, save, save_all, tidy_on_signals

__all__ = [
    "FILLED_MARK",
    "OUTPUT_PROPERTY",
    "PDF_MARK",
    "SUMMARY_SHEETS",
    "WriteError",
    "check_target",
    "is_marked",
    "is_our_workbook",
    "make_folder",
    "save",
    "save_all",
    "tidy_on_signals",
]
