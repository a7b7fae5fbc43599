"""The JSON of each example, cut short for speed. As a script it prints them, for another system to compare."""

import json
import tempfile
from pathlib import Path

from click.testing import CliRunner

from pricing_addin.cli import main
from pricing_addin.examples import EXAMPLES

QUICK = ["--set", "Simulated years=2000", "--set", "Bootstrap samples=50"]


def prices(example, folder):
    path = str(folder / f"{example}.xlsx")
    for command in (["new", path, "--example", example], ["counts" if example == "motor" else "price", path, "--json"]):
        result = CliRunner().invoke(main, [*command, *QUICK * (command[0] == "price")], catch_exceptions=False)
        assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        print(json.dumps({example: prices(example, Path(name)) for example in EXAMPLES}))
