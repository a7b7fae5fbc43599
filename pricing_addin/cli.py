"""The `pricing-addin` command. Each command imports what it needs, so that the others start quickly."""

import importlib
import io
import os
import sys
from pathlib import Path
from types import ModuleType
from typing import Any

import click

from pricing_addin import __version__
from pricing_addin.errors import InputError, shortage
from pricing_addin.process import tune
from pricing_addin.reading.cells import printable


class _Path(click.Path):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Path:
        text = os.fspath(value)
        if sys.platform != "win32":
            return Path(text)
        if '"' in text:
            raise InputError(
                f"{text}: Windows takes a backslash before a closing quote for part of the name. "
                r'Leave that backslash out: "C:\My folder", not "C:\My folder\".'
            )
        return Path(text).expanduser() if text.startswith(("~/", "~\\")) else Path(text)  # no shell there does it


_PATH = _Path(readable=False)
_force = click.option("--force", is_flag=True, help="Replace a file that may hold your own work.")


class _Commands(click.Group):
    def main(self, *args: Any, **options: Any) -> Any:
        # On Windows, click would take claims[1].csv for a pattern, and give us claims1.csv.
        options["windows_expand_args"] = False
        tune()
        return super().main(*args, **options)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            click.echo("\n".join(map(printable, str(error).split("\n"))), err=True)
            ctx.exit(2)
        except (MemoryError, OSError, RuntimeError, ImportError) as error:
            if (message := shortage(error)) is None:
                raise
            click.echo(message, err=True)
            ctx.exit(2)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="pricing-addin", message="%(prog)s %(version)s")
def main() -> None:
    """Price reinsurance treaties from a workbook or from plain files."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows gives a file or a pipe its code page, which lacks most of the world's letters.
            is_narrow = sys.platform == "win32" and "PYTHONIOENCODING" not in os.environ
            stream.reconfigure(encoding="utf-8" if is_narrow else None, errors="replace")


_set = click.option("--set", "settings", multiple=True, metavar='"KEY=VALUE"', help="A setting of the Treaty sheet.")
_column = click.option("--column", "columns", multiple=True, metavar='"loss=Montant"', help="The header of a column.")
_out = click.option("--out", type=_PATH, help="The workbook to write. By default it goes beside the input.")
_json = click.option("--json", "as_json", is_flag=True, help="Print JSON alone; write a workbook only with --out.")


@main.command()
@click.argument("file", type=_PATH)
@click.option(
    "--example",
    type=click.Choice(["treaty", "thin-tail", "programme", "quota-share", "liability", "property", "motor"]),
    help="Fill it with a synthetic example.",
)
@click.option("--sheet", "sheets", multiple=True, metavar="NAME", help="Add an optional sheet, such as Development.")
@click.option("--claims", type=_PATH, help="A cedant's listing, to import onto Claims and Columns.")
@_set
@_column
@_force
def new(**options: Any) -> None:
    """Write a workbook to fill in."""
    from pricing_addin.commands.new import run

    run(**options)


@main.command()
@click.argument("workbook", type=_PATH, required=False)
@click.option("--claims", type=_PATH, help="A file of claims, in place of the Claims sheet.")
@click.option("--years", type=_PATH, help="A file of premiums and index values, in place of the Years sheet.")
@click.option("--development", type=_PATH, help="A file with a pattern by age, in place of the Development sheet.")
@click.option("--layers", type=_PATH, help="A file of layers, in place of the Layers sheet.")
@click.option("--profile", type=_PATH, help="A risk profile or a list of policies, in place of the Profile sheet.")
@click.option("--curves", type=_PATH, help="A file of exposure curves or limit factors, in place of the Curves sheet.")
@click.option("--currencies", type=_PATH, help="A file of exchange rates, in place of the Currencies sheet.")
@click.option("--layer", "layer_texts", multiple=True, metavar='"5m xs 5m"', help="A layer. Repeat for more.")
@click.option("--epi", metavar="AMOUNT", help="The estimated premium income.")
@click.option("--pdf", type=_PATH, help="Also write the quote as a one-page PDF. It needs LibreOffice.")
@click.option("--offer", type=_PATH, help="Also write the offer for the broker: FILE.pdf or FILE.xlsx.")
@click.option("--ylt", type=_PATH, help="Also write the simulated years, as a period loss table in CSV.")
@click.option("--template", type=_PATH, help="Your firm's quote sheet, to fill in and write as NAME.quote.xlsx.")
@_set
@_column
@_out
@_json
@_force
def price(**options: Any) -> None:
    """Price the layers of a treaty. The inputs are never changed."""
    from pricing_addin.commands.price import run

    run(**options)


@main.command()
@click.argument("old", type=_PATH)
@click.option("--out", type=_PATH, required=True, help="Next year's workbook.")
@click.option("--claims", type=_PATH, help="The new listing. Without it, the old claims are kept.")
@_set
@_column
@_force
def renew(**options: Any) -> None:
    """Write next year's workbook from this year's, which is never changed."""
    from pricing_addin.commands.rollover import run_renew

    run_renew(**options)


@main.command()
@click.argument("old", type=_PATH)
@click.argument("new", type=_PATH)
@_out
@_json
@_force
def compare(**options: Any) -> None:
    """Explain the change in price from last year's workbook to this year's."""
    from pricing_addin.commands.rollover import run_compare

    run_compare(**options)


@main.command()
@click.argument("file", type=_PATH)
@_set
@_column
@_out
@_json
@_force
def classes(**options: Any) -> None:
    """Find each risk class's large-claim threshold, cap the costs and spread the excess.

    Cross columns into one class with --column "class=area+age".
    """
    from pricing_addin.commands.motor import run_classes

    run_classes(**options)


@main.command()
@click.argument("file", type=_PATH)
@_set
@_column
@_out
@_json
@_force
def counts(**options: Any) -> None:
    """Fit laws to the number of claims of a policy."""
    from pricing_addin.commands.motor import run_counts

    run_counts(**options)


@main.command()
@click.argument("folder", type=_PATH)
@click.option("--out", type=_PATH, required=True, help="The folder for the priced workbooks and the summary.")
@click.option("--jobs", type=click.IntRange(1, 256), help="How many to price at once. By default, one for each core.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
@_force
def batch(**options: Any) -> None:
    """Price every workbook in a folder, and write a summary. It exits 1 if any could not be priced."""
    from pricing_addin.commands.batch import run

    sys.exit(run(**options))


def _hosts(chosen: str | None) -> dict[str, ModuleType]:
    """Each host's installer has addin_files, is_available, install, uninstall and checks."""
    names = [chosen] if chosen else ["excel", "calc"]
    return {name: importlib.import_module(f"pricing_addin.hosts.{name}.install") for name in names}


_host = click.option("--host", type=click.Choice(["excel", "calc"]), help="By default, each one that is found.")


@main.command()
@_host
@click.option("--to", "folder", type=_PATH, help="Only write the add-in files to this folder.")
def install(host: str | None, folder: Path | None) -> None:
    """Add the formulas and buttons to Excel or LibreOffice Calc, for this user."""
    from pricing_addin.saving import make_folder, save_all

    hosts = _hosts(host)
    if folder is not None:
        files = {path: data for installer in hosts.values() for path, data in installer.addin_files(folder).items()}
        make_folder(folder)
        save_all(files)
        click.echo("\n".join(f"Wrote {path}" for path in files))
        return
    found = [installer for installer in hosts.values() if host or installer.is_available()]
    if not found:
        raise InputError("install: neither Excel nor LibreOffice Calc was found. Install one, or use --to FOLDER.")
    for installer in found:
        click.echo("\n".join(installer.install()))


@main.command()
@_host
def uninstall(host: str | None) -> None:
    """Undo install. Workbooks are not touched."""
    lines = [line for installer in _hosts(host).values() for line in installer.uninstall()]
    click.echo("\n".join(lines) or "Nothing was installed.")


@main.command()
@_host
def doctor(host: str | None) -> None:
    """Test each link between the spreadsheet and Python. It exits 1 if one is broken."""
    from pricing_addin.hosts.checkup import Check, describe, python_checks

    checks = python_checks()
    for name, installer in _hosts(host).items():
        absent = [Check(name.capitalize(), "is not on this computer, so there is nothing to test")]
        checks += installer.checks() if host or installer.is_available() else absent
    click.echo(describe(checks))
    sys.exit(int(any(check.cure for check in checks)))
