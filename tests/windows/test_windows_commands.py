"""The commands on awkward names and held files."""

import json
import os
import stat
from pathlib import Path

import openpyxl
import pytest
from windows_tools import LISTING, TERMS, command, contents, held

from pricing_addin.errors import InputError
from pricing_addin.saving import save_all

PRICE = ["price", "--claims", "sinistres été.csv", *TERMS]


@pytest.fixture(autouse=True)
def _listing(_in_an_awkward_folder):
    Path("sinistres été.csv").write_text(LISTING)


def test_brackets_in_a_name_are_no_pattern():
    Path("claims[1].csv").write_text(LISTING)
    Path("claims1.csv").write_text(LISTING + "2020,900\n")
    Path("quote1.xlsx").write_text("mine")
    found = json.loads(
        command("price", "--claims", "claims[1].csv", *TERMS, "--json", "--out", "quote[1].xlsx", "--force")
    )
    burning_cost = sum(min(max(20 + n * n - 50, 0), 50) for n in range(12)) / 6
    assert found["layers"][0]["burning_cost"] == pytest.approx(burning_cost)
    assert Path("quote1.xlsx").read_bytes() == b"mine"
    assert "Quote" in openpyxl.load_workbook("quote[1].xlsx").sheetnames


def test_redirected_output_keeps_every_letter_and_a_tilde_is_the_profile(profile):
    assert "Łukasz Müller\\東京 %TEMP%.xlsx" in command("new", "~\\東京 %TEMP%.xlsx")
    assert (profile / "東京 %TEMP%.xlsx").exists()


@pytest.mark.parametrize("name", ["what?.xlsx", "2027:fire.xlsx", "nul.xlsx"])
def test_a_name_that_windows_forbids_is_refused_as_such(name):
    before = contents()
    assert "Windows does not allow" in command("new", name, status=2)
    assert contents() == before


def test_a_quoted_folder_that_ends_in_a_backslash_gets_a_hint():
    assert "Leave that backslash out" in command("batch", "--out", "out", status=2, tail=' "my treaties\\"')


def test_a_read_only_output_is_refused_in_words():
    Path("signed.xlsx").write_text("mine")
    Path("signed.xlsx").chmod(stat.S_IREAD)
    before = contents()
    assert "read-only" in command("new", "signed.xlsx", "--force", status=2)
    assert contents() == before


@pytest.mark.parametrize("force", [[], ["--force"]])
def test_an_output_that_is_held_open_stops_every_file(force):
    Path("open.xlsx").write_text("mine")
    before = contents()
    with held("open.xlsx"):
        said = command(*PRICE, "--out", "open.xlsx", "--ylt", "years.csv", *force, status=2)
    assert ("Close it if it is open" in said, "--force" in said) == (True, False)
    assert contents() == before


def test_a_file_that_is_opened_at_the_last_moment_has_the_others_put_back():
    Path("open.csv").write_text("the largest, and so the last" * 99)
    before = contents()
    with open("open.csv"), pytest.raises(InputError, match="Nothing was changed"):
        save_all(dict.fromkeys(map(Path, ["open.csv", "new.csv", "sinistres été.csv"]), b"new"))
    assert contents() == before


def test_an_input_that_is_held_open_is_priced_and_our_own_outputs_are_replaced():
    with held("sinistres été.csv"):
        for _ in range(2):
            assert "Wrote sinistres été.priced.xlsx" in command(*PRICE, "--ylt", "years.csv")
    assert len(contents()) == 3


def test_batch_starts_its_workers():
    os.mkdir("in")
    command(*PRICE, "--out", "in/traité.xlsx")
    Path("in/Łódź.xlsx").write_text("not a workbook")
    said = command("batch", "in", "--out", "out", "--jobs", "2", status=1)
    assert "1 priced, 0 already priced, 1 not priced" in said
    assert "Not priced: Łódź.xlsx" in said
