"""The `batch` command."""

import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import printable
from pricing_addin.reading.limits import MAX_BYTES, check_size
from pricing_addin.renewal.job import Done, Job
from pricing_addin.renewal.records import read_record
from pricing_addin.renewal.runners import on_a_scheduler, on_this_machine
from pricing_addin.renewal.summary import summary_pages
from pricing_addin.reports.drawing.xlsx import render
from pricing_addin.saving import WriteError, check_target, make_folder, save
from pricing_addin.saving.marks import sheets_of_output
from pricing_engine.threads import core_count

SUMMARY = "summary.xlsx"
_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")
_OUTPUTS = (".priced", ".quote", ".classes", ".counts")


@dataclass
class _Renewal:
    """The state of one run."""

    paths: list[Path]
    out: Path
    force: bool
    records: dict[str, dict[str, Any]] = field(default_factory=dict)
    problems: dict[str, str] = field(default_factory=dict)
    skipped: int = 0

    def target(self, name: str) -> Path:
        return self.out / f"{Path(name).stem}.priced.xlsx"

    def tell(self, name: str, outcome: str) -> None:
        finished = len(self.records) + len(self.problems)
        print(printable(f"[{finished}/{len(self.paths)}] {name}: {outcome}"), file=sys.stderr, flush=True)

    def refuse(self, name: str, problem: str) -> None:
        stale = read_record(self.target(name)) is not None
        self.problems[name] = problem + f" {self.target(name).name} is from an earlier run." * stale
        self.tell(name, f"NOT PRICED. {self.problems[name]}")

    def check_output(self, name: str) -> None:
        check_target(self.target(name), ".xlsx", [self.paths[0].with_name(name)], self.force, elsewhere="move it away")

    def write_summary(self) -> None:
        summary = render(summary_pages(self.records, self.problems), is_output=True)
        try:
            check_target(self.out / SUMMARY, ".xlsx", self.paths, self.force, elsewhere="move it away")
            save(self.out / SUMMARY, summary)
        except InputError as error:
            raise InputError(
                f"{_fault(error)} What was priced is kept, and a second run will not price it again."
            ) from None

    def jobs(self) -> Iterator[Job]:
        """Those that are not priced already, each read only when a worker is ready for it."""
        stems = Counter(path.stem.casefold() for path in self.paths)
        for path in self.paths:
            try:
                if stems[path.stem.casefold()] > 1:
                    raise InputError("Another workbook has the same name, and their outputs would collide. Rename one.")
                check_size(path.name, path.stat().st_size, MAX_BYTES, "bytes")
                job, record = Job(path.name, path.read_bytes()), read_record(self.target(path.name))
                if record is None or record.get("stamp") != job.stamp:
                    self.check_output(path.name)
                    yield job
                    continue
            except InputError as error:
                self.refuse(path.name, _fault(error))
                continue
            except OSError as error:
                self.refuse(path.name, f"It cannot be read ({error.strerror}). Close it if it is open.")
                continue
            self.records[path.name], self.skipped = record, self.skipped + 1
            self.tell(path.name, "already priced")

    def keep(self, done: Done) -> None:
        try:
            if done.problem:
                raise InputError(done.problem)
            self.check_output(done.name)  # someone may have saved it during the work
            save(self.target(done.name), done.output)
        except InputError as error:
            self.refuse(done.name, _fault(error))
            return
        self.records[done.name] = done.record
        self.tell(done.name, "priced")


def _fault(error: InputError) -> str:
    """Without "Nothing was changed", which is not true of a run that writes each workbook as it comes."""
    return error.fault if isinstance(error, WriteError) else str(error)


def _workbooks(folder: Path) -> list[Path]:
    """Without lock files, hidden files and our own outputs."""
    try:
        files = sorted(path for path in folder.iterdir() if path.suffix.lower() in _WORKBOOKS and not path.is_dir())
    except OSError as error:
        raise InputError(f"{folder}: the folder cannot be read ({error.strerror}). Check its name.") from None
    files = [path for path in files if not path.name.startswith(("~$", "."))]
    files = [path for path in files if sheets_of_output(path) not in (["Offer"], ["Change"])]
    outputs = {p for p in files if p.stem.lower().endswith(_OUTPUTS) or (p.name == SUMMARY and sheets_of_output(p))}
    inputs = [path for path in files if path not in outputs]
    stems = {path.stem for path in inputs}
    for path in sorted(outputs):
        if path.name != SUMMARY and Path(path.stem).stem not in stems:  # it may be a treaty's only workbook
            line = f"{path.name}: left out, as it is named like a result. To price it, rename it."
            print(printable(line), file=sys.stderr)
    if not inputs:
        raise InputError(f"{folder}: there is no workbook to price in it. Put the treaties' workbooks there.")
    return inputs


def run(folder: Path, out: Path, jobs: int | None, scheduler: str | None, force: bool) -> int:
    """The exit status: 1 if any workbook could not be priced."""
    if scheduler is not None and not scheduler.strip():
        raise InputError("--scheduler: the address is empty. Give the one that `dask scheduler` printed.")
    paths = _workbooks(folder)
    make_folder(out)
    check_target(out / SUMMARY, ".xlsx", paths, force, elsewhere="move it away")
    renewal = _Renewal(paths, out, force)
    if scheduler is None:
        results = on_this_machine(renewal.jobs(), min(jobs or core_count(), len(paths)))
    else:
        results = on_a_scheduler(renewal.jobs(), scheduler, jobs)
    for done in results:
        renewal.keep(done)
    renewal.write_summary()
    print(
        f"{len(renewal.records) - renewal.skipped:,} priced, {renewal.skipped:,} already priced, "
        f"{len(renewal.problems):,} not priced."
    )
    for name in sorted(renewal.problems):
        print(printable(f"Not priced: {name}"))
    print(printable(f"Wrote {out / SUMMARY}"))
    return int(bool(renewal.problems))
