"""A run's files are written together or not at all, and only over what a run left unchanged."""

import errno
import os
import re
import shutil
import signal
import subprocess
import sys
import zipfile
from pathlib import Path
from unittest import mock

import openpyxl
import pandas as pd
import pytest

from pricing_addin import actions
from pricing_addin.errors import InputError
from pricing_addin.hosts.calc.extension.files import ReadOnlyError, draft_of
from pricing_addin.hosts.calc.server import Server
from pricing_addin.renewal.job import Job, price_job
from pricing_addin.reports.drawing import xlsx
from pricing_addin.reports.year_table import HEADER, is_our_table
from pricing_addin.saving import is_our_workbook, save, save_all
from support import refusal, run

PRICE = ["price", "in/t.xlsx", "--ylt", "y.csv"]
COMMANDS = {
    "price": (PRICE, "in/t.priced.xlsx"),
    "years": (PRICE, "y.csv"),
    "classes": (["classes", "p.csv"], "p.classes.xlsx"),
    "counts": (["counts", "p.csv"], "p.counts.xlsx"),
    "batch": (["batch", "in", "--out", "out", "--jobs", "1"], "out/summary.xlsx"),
}


@pytest.fixture(scope="module")
def first_runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    (folder / "in").mkdir()
    book = openpyxl.Workbook()
    sheets = {
        "Claims": [["Year", "Loss"], *([2015 + n % 6, 20 + n * n] for n in range(12))],
        "Layers": [["Limit", "Retention"], [50, 50]],
        "Treaty": [["Setting", "Value"], ["EPI", 5000], ["Simulated years", 300], ["Bootstrap samples", 20]],
    }
    for name, rows in sheets.items():
        list(map(book.create_sheet(name).append, rows))
    book.save(folder / "in/t.xlsx")
    policies = "".join(f"{'AB'[n % 2]},1,{n % 3},{n % 3 * (100 + n * n)}\n" for n in range(90))
    (folder / "p.csv").write_text(f"Class,Exposure,Claims,Cost\n{policies}")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        for name in COMMANDS.keys() - {"years"}:
            assert run(*COMMANDS[name][0]).exit_code == 0
    return folder


@pytest.fixture(autouse=True)
def folder(first_runs, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(first_runs, tmp_path / "work"))


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def kept(*command):
    """The message of a run that is refused and changes nothing."""
    before, message = contents(), refusal(*command)
    assert contents() == before
    return message


def type_in(path):
    book = openpyxl.load_workbook(path)
    book.worksheets[0]["Z99"] = 0.35
    book.save(path)


@pytest.mark.parametrize("name", ["price", "classes", "counts", "batch"])
def test_an_output_that_was_typed_in_is_replaced_only_by_force(name):
    command, output = COMMANDS[name]
    type_in(output)
    message = kept(*command)
    assert "your own work" in message
    assert ("price that output instead" in message) == (name == "price")
    assert run(*command, "--force").exit_code == run(*command).exit_code == 0


def test_an_edit_that_keeps_every_property_of_the_file_is_seen():
    with zipfile.ZipFile("in/t.priced.xlsx") as old, zipfile.ZipFile("edited.xlsx", "w") as new:
        new.comment = old.comment
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"<v>50</v>", b"<v>60</v>"))
    assert not is_our_workbook(Path("edited.xlsx"))


def test_an_output_of_the_first_release_is_known_without_a_seal(monkeypatch):
    monkeypatch.setattr(xlsx, "SEALED_PROPERTY", "another")
    monkeypatch.setattr(xlsx, "sealed", lambda data: data)
    save(Path("old.xlsx"), xlsx.render([], is_output=True))
    assert is_our_workbook(Path("old.xlsx"))
    type_in("old.xlsx")
    assert not is_our_workbook(Path("old.xlsx"))


@pytest.mark.parametrize(("name", "step"), [("price", "price"), ("counts", "read_counts"), ("batch", "price")])
def test_an_output_that_is_saved_during_the_work_is_kept(monkeypatch, name, step):
    command, output = COMMANDS[name]
    real = getattr(actions, step)
    Path("out/t.priced.xlsx").unlink()
    monkeypatch.setattr(actions, step, lambda *given: (type_in(output), real(*given))[1])
    message = refusal(*command)
    assert "your own work" in message
    assert ("What was priced is kept" in message) == (name == "batch")
    assert openpyxl.load_workbook(output).worksheets[0]["Z99"].value == 0.35


@pytest.mark.parametrize(
    "change",
    [
        lambda text: f"{HEADER}\n3,2e-05,11,3,1,1,0,0,1,1,2500000.0,0\n",
        lambda text: f"{HEADER}\n3,2.0000000000000002e-05,11,3,9,14,0,0,1,1,2500000.0,0\n",
        lambda text: text.replace(",1,1,0,0,1,1,", ",1,1,0,0,1,1,9", 1),
        lambda text: text[: text.rindex("\n", 0, -1) + 1],
        lambda text: f"{text[:-2]}7\n",
        lambda text: text + text.splitlines()[1] + "\n",
    ],
    ids=["a vendor's", "with 17 digits", "a loss changed", "last row cut", "last row changed", "a row added"],
)
def test_only_an_unchanged_export_is_taken_for_ours(change):
    assert is_our_table(Path("y.csv"))
    Path("y.csv").write_bytes(change(Path("y.csv").read_text()).encode())
    assert "your own work" in kept(*PRICE)


def test_the_mark_of_an_export_changes_no_figure_and_the_first_release_needs_none():
    assert {float(row.split(",")[1]) for row in Path("y.csv").read_text().splitlines()[1:]} == {1 / 300}
    assert pd.read_csv("y.csv").PeriodWeight.nunique() == 1
    Path("y.csv").write_bytes(re.sub(rb"(\.\d{16})\d*E", rb"\1e", Path("y.csv").read_bytes()))
    assert is_our_table(Path("y.csv"))


@pytest.mark.parametrize(("command", "output"), [*COMMANDS.values(), (["new", "in/t.xlsx"], "in/t.xlsx")])
def test_a_read_only_output_is_refused_even_by_force(command, output):
    Path(output).chmod(0o444)
    assert "read-only" in kept(*command, "--force")


def test_install_to_a_folder_writes_both_files_or_neither():
    Path("pricing-addin.oxt").write_text("signed")
    Path("pricing-addin.oxt").chmod(0o444)
    assert "read-only" in kept("install", "--to", ".")


def test_calc_keeps_a_read_only_file():
    Path("y.csv").chmod(0o444)
    before = contents()
    with pytest.raises(ReadOnlyError), draft_of(Path("y.csv")) as draft:
        draft.write_text("new")
    assert contents() == before


@pytest.mark.parametrize("held", ["y.csv", "p.csv", "new.csv"])
@pytest.mark.parametrize("failure", [PermissionError(13, "Access is denied"), KeyboardInterrupt()])
def test_whichever_file_fails_the_others_are_put_back(monkeypatch, held, failure):
    real, before = os.replace, contents()

    def replace(source, target):
        if target.name == held:
            raise failure
        real(source, target)

    monkeypatch.setattr(os, "replace", replace)
    with pytest.raises((InputError, KeyboardInterrupt)):
        save_all(dict.fromkeys(map(Path, ["y.csv", "p.csv", "new.csv"]), b"new"))
    assert contents() == before


def test_a_file_that_cannot_be_put_back_is_owned_up_to(monkeypatch):
    real, answers = os.replace, iter([True])

    def replace(source, target):
        if not next(answers, False):
            raise OSError(errno.EIO, "The network is down")
        real(source, target)

    monkeypatch.setattr(os, "replace", replace)
    with pytest.raises(InputError, match=r"Only these were written: p\.csv\.$"):
        save_all({Path("y.csv"): b"new", Path("p.csv"): b"new"})


def test_a_workbook_that_cannot_be_written_leaves_no_year_table(monkeypatch):
    Path("y.csv").unlink()
    monkeypatch.setattr(os, "fsync", mock.Mock(side_effect=[None, OSError(errno.ENOSPC, "No space")]))
    assert "Free some space, or choose another folder. Nothing was changed." in kept(*PRICE, "--epi", "9000")


def test_a_name_that_is_too_long_is_refused_in_words():
    assert "shorter name" in kept("new", f"{'x' * 300}.xlsx")


@pytest.mark.skipif(os.name == "nt", reason="it needs POSIX signals")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP", "SIGINT"])
def test_a_signal_leaves_no_draft(name):
    code = f"""
import signal
from pathlib import Path
from pricing_addin.saving import save_all
signal.signal(signal.{name}, signal.default_int_handler if "{name}" == "SIGINT" else signal.SIG_DFL)
save_all({{Path("p.csv"): b"new", Path("y.csv"): (signal.raise_signal(signal.{name}) for _ in "x")}})
"""
    before = contents()
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == -getattr(signal, name)
    assert contents() == before


def test_only_the_old_draft_of_a_killed_run_is_swept_away():
    old, busy, mine = map(Path, [f".{'a' * 12}.pricing.tmp", f".{'b' * 12}.pricing.tmp", ".mine.pricing.tmp"])
    for path in (old, busy, mine):
        path.touch()
        os.utime(path, None if path == busy else (0, 0))
    save(Path("new.csv"), b"")
    assert [path.exists() for path in (old, busy, mine)] == [False, True, True]


@pytest.mark.parametrize("error", [MemoryError(), RuntimeError("can't start new thread"), OSError(errno.ENOMEM, "")])
def test_running_out_of_memory_is_one_message_everywhere(monkeypatch, error):
    for step in ("read_treaty", "read_classes"):
        monkeypatch.setattr(actions, step, mock.Mock(side_effect=error))
    messages = {
        kept(*PRICE).strip(),
        kept("classes", "p.csv").strip(),
        price_job(Job("t.xlsx", Path("in/t.xlsx").read_bytes())).problem,
        Server(print).answer({"do": "press", "button": "price", "book": None, "folder": "."})["reason"],
    }
    assert [message.partition(".")[0] for message in messages] == ["There is not enough memory for this work"]
