"""A renewal on a real Dask scheduler and worker processes, all on loopback."""

import json
import socket
import subprocess
import sys
from contextlib import ExitStack, suppress

import pytest
from renewal_tools import batch, contents, started, under_way, wait_until

from pricing_addin.renewal import runners
from support import refusal, run

pytestmark = pytest.mark.slow

distributed = pytest.importorskip("distributed")

# Dask serves a few pages even without its dashboard, by default on every interface.
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


class Cluster:
    """Its processes work in a folder of their own, away from the workbooks."""

    def __init__(self, folder, stack):
        self.folder, self.stack = folder, stack
        self.scheduler = self.start("scheduler", "--port", 0, "--scheduler-file", "scheduler.json")
        self.address = wait_until(self.read_address)

    def start(self, *arguments):
        command = (sys.executable, "-m", "dask", *arguments, *LOOPBACK)
        return self.stack.enter_context(started(*command, cwd=self.folder, stderr=subprocess.DEVNULL))

    def read_address(self):
        with suppress(OSError, ValueError):
            return json.loads((self.folder / "scheduler.json").read_text())["address"]

    def add_worker(self, name):
        return self.start(
            "worker", self.address, "--name", name, "--nthreads", 1, "--no-nanny", "--local-directory", "."
        )


@pytest.fixture
def cluster(tmp_path_factory):
    with ExitStack() as stack:
        yield Cluster(tmp_path_factory.mktemp("cluster"), stack)


def test_a_worker_killed_midway_changes_no_result(cluster, renewal, tmp_path, monkeypatch):
    folder, expected = renewal
    doomed, _ = cluster.add_worker("doomed"), cluster.add_worker("spared")
    monkeypatch.chdir(folder)
    with distributed.Client(cluster.address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=60)
        workers = client.scheduler_info()["workers"]
        address = next(address for address in workers if workers[address]["name"] == "doomed")
        with under_way(".", tmp_path, "--scheduler", cluster.address) as process:
            wait_until(lambda: client.processing()[address])
            doomed.kill()
            printed, progress = process.communicate(timeout=120)
        assert len(client.nthreads()) == 1
    assert process.returncode == 0, progress
    assert "6 priced" in printed
    assert len(progress.splitlines()) == 6, progress
    assert contents(tmp_path) == expected
    assert not list(cluster.folder.rglob("*.xlsx"))


def test_a_scheduler_without_workers_or_that_stops_ends_the_run(cluster, renewal, out, monkeypatch):
    folder, expected = renewal
    arguments = ("batch", folder, "--out", out, "--scheduler", cluster.address)
    monkeypatch.setattr(runners, "_PATIENCE", 0.2)
    assert "dask worker" in refusal(*arguments)

    def save_then_stop(path, data):
        path.write_bytes(data)
        cluster.scheduler.kill()
        cluster.scheduler.wait()

    monkeypatch.setattr(runners, "_PATIENCE", 60)
    monkeypatch.setattr(runners, "_TO_CONNECT", 1)
    monkeypatch.setattr("pricing_addin.commands.batch.save", save_then_stop)
    cluster.add_worker("only")
    message = refusal(*arguments)
    assert "has stopped" in message
    assert "NOT PRICED" not in message
    kept = contents(out)
    assert kept
    assert kept.items() <= expected.items()


def test_the_last_worker_dying_with_a_result_ends_the_run(cluster, folder, out, monkeypatch):
    worker, fetch = cluster.add_worker("only"), distributed.Future.result

    def kill_then_fetch(future, timeout=None):
        worker.kill()
        worker.wait()
        return fetch(future, timeout)

    with distributed.Client(cluster.address, set_as_default=False) as client:
        client.wait_for_workers(1, timeout=60)
    monkeypatch.setattr(runners, "_PATIENCE", 0.5)
    monkeypatch.setattr(distributed.Future, "result", kill_then_fetch)
    assert "has no worker" in refusal("batch", folder, "--out", out, "--scheduler", cluster.address)
    assert not contents(out)


def test_a_failure_to_hang_up_hides_no_outcome_and_finished_work_needs_no_worker(cluster, folder, out, monkeypatch):
    close = distributed.Client.close

    def close_and_fail(client):
        if client.status != "closed":
            close(client)
            raise RuntimeError("Cannot change state of expiring Timeout")

    monkeypatch.setattr(distributed.Client, "close", close_and_fail)
    monkeypatch.setattr(runners, "_PATIENCE", 0.2)
    arguments = ("batch", folder, "--out", out, "--scheduler", cluster.address)
    assert "has no worker" in refusal(*arguments)
    assert batch(folder, out).exit_code == 0
    (out / "summary.xlsx").unlink()
    assert run(*arguments).exit_code == 0
    assert (out / "summary.xlsx").exists()


def test_a_scheduler_that_does_not_answer_is_refused(folder, out, monkeypatch):
    monkeypatch.setattr(runners, "_TO_CONNECT", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # held, so that nothing else can listen there
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        assert "no scheduler answers" in refusal("batch", folder, "--out", out, "--scheduler", address)
    assert not contents(out)


def test_a_missing_extra_is_named(folder, out, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert ".[dask]" in refusal("batch", folder, "--out", out, "--scheduler", "tcp://127.0.0.1:0")
