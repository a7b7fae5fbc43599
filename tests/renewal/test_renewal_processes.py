"""A renewal on this machine's cores, when one of its processes is killed."""

import subprocess
from contextlib import suppress

import psutil
import pytest
from renewal_tools import COMMAND, batch, contents, started, summary, under_way, wait_until

pytestmark = pytest.mark.slow


def workers_of(process):
    return [child for child in psutil.Process(process.pid).children() if "spawn_main" in " ".join(child.cmdline())]


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def test_a_killed_worker_loses_nothing(renewal, out):
    folder, expected = renewal
    with under_way(folder, out, "--jobs", 2) as process:
        workers_of(process)[0].kill()
        assert len(list(out.glob("*.xlsx"))) < 6
        printed, progress = process.communicate(timeout=120)
    assert process.returncode == 0, progress
    assert "6 priced" in printed
    assert len(progress.splitlines()) == 6
    assert contents(out) == expected


def test_a_killed_run_leaves_no_worker_and_resumes(renewal, out):
    folder, expected = renewal
    with under_way(folder, out, "--jobs", 2, priced=2) as process:
        workers = workers_of(process)
        process.kill()
        process.wait()
    assert len(workers) == 2
    wait_until(lambda: all(map(has_ended, workers)))
    kept = len(contents(out))
    assert 2 <= kept < 6
    assert f"{6 - kept} priced, {kept} already priced" in batch(folder, out).stdout
    assert contents(out) == expected


def test_a_workbook_that_kills_every_worker_is_named(folder, out):
    def kill_workers():
        with suppress(psutil.NoSuchProcess):
            for worker in workers_of(process):
                worker.kill()
        return process.poll() is not None

    with started(*COMMAND, "batch", folder, "--out", out, "--jobs", 2, stdout=subprocess.DEVNULL) as process:
        wait_until(kill_workers)
    assert process.returncode == 1
    assert [row["Workbook"] for row in summary(out, "Warnings") if "killed" in row["Message"]] == ["a.xlsx", "b.xlsx"]
