"""What many tests share: the real data, and running the command line."""

import json
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

from pricing_addin.cli import main

ROOT = Path(__file__).resolve().parents[1]
WORKBOOKS = ROOT / "workbook"
DATA = ROOT.parent / "shared" / "data"
TESTED_ALONE = {
    *("price", "import_listing", "renew", "compare", "self_test"),
    *("export_quote", "export_years", "export_offer", "offer_workbook"),
}
"""The buttons that have tests of their own in both hosts."""


def data_file(name):
    """Public claims data, which its licence keeps outside the project."""
    if not (DATA / name).exists():
        pytest.skip(f"{name} is not in ../shared/data")
    return DATA / name


def data_column(name, column="loss"):
    return pd.read_csv(data_file(name))[column].to_numpy()


def reference():
    return json.loads(data_file("reference.json").read_text())


def run(*arguments):
    """Run the command in this process. An exception that escapes it fails the test."""
    return CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)


def run_json(*arguments):
    result = run(*arguments, "--json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def refusal(*arguments):
    """The message of a run that must exit 2 and print nothing else."""
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (2, ""), result.output
    return result.stderr
