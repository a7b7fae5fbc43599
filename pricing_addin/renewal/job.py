"""Pricing one workbook from its bytes to its output's bytes, so that a worker needs no shared disk."""

import hashlib
from dataclasses import dataclass, field
from typing import Any

from pricing_addin import __version__
from pricing_addin.errors import InputError, shortage


@dataclass(frozen=True)
class Job:
    name: str
    data: bytes
    version: str = __version__

    @property
    def stamp(self) -> str:
        """What an output must have been made from, to be up to date."""
        return f"{self.version} {hashlib.sha256(self.data).hexdigest()}"


@dataclass(frozen=True)
class Done:
    """`record` is what the summary needs. A workbook that could not be priced has only its `problem`."""

    name: str
    record: dict[str, Any] = field(default_factory=dict)
    output: bytes = b""
    problem: str = ""


def price_job(job: Job) -> Done:
    from pricing_addin import actions
    from pricing_addin.reading.formats.files import grids_of
    from pricing_addin.reading.sheets.sources import Sources, input_sheet_names
    from pricing_addin.renewal.records import with_record
    from pricing_addin.reports.drawing.xlsx import render
    from pricing_addin.reports.json_output import price_json
    from pricing_engine.memo import forget

    if job.version != __version__:
        return Done(
            job.name,
            problem=f"A worker has pricing-addin {__version__}, not {job.version}. Install the same version on it.",
        )
    try:
        priced = actions.price(Sources(grids_of(job.name, job.data, input_sheet_names)))
        settings = priced.settings
        record: dict[str, Any] = {
            "stamp": job.stamp,
            "cedant": settings.cedant,
            "treaty": settings.treaty_name,
            "currency": settings.currency,
        }
        figures = price_json(priced)
        record |= {key: figures[key] for key in ("layers", "proportional", "notes")}
        return Done(job.name, record, with_record(render(actions.priced_workbook(priced), is_output=True), record))
    except InputError as error:
        return Done(job.name, problem=str(error))
    except Exception as error:  # one workbook must not stop a renewal
        fault = f"Pricing failed unexpectedly ({error!r}). Price it alone, and report the fault."
        return Done(job.name, problem=shortage(error) or fault)
    finally:
        forget()  # the next workbook shares no fit with this one
