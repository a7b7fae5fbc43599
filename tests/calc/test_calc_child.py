"""A Python child that dies, sticks or cannot start."""

import os
import signal
import sys
import threading
import time

import pytest

from calc.calc_driver import running_calc
from pricing_addin.hosts.calc.extension.child import Child
from pricing_addin.hosts.calc.extension.failures import RefusalError
from pricing_addin.hosts.calc.identity import build, child_command


def script(text):
    return [sys.executable, "-S", "-c", text]


def only_child(calc, book):
    """End the children that earlier tests left, and have a formula start a new one."""
    for process in calc.children():
        os.kill(process, signal.SIGKILL)
    while calc.children():
        time.sleep(0.02)
    time.sleep(0.1)
    book["A1"] = "=TECHNICAL_RATE(0.25)"
    assert book["A1"] == 0.25
    (process,) = calc.children()
    return process


def test_a_child_that_dies_at_work_gives_an_error_and_is_replaced(calc, book):
    process = only_child(calc, book)
    os.kill(process, signal.SIGSTOP)
    threading.Timer(0.5, os.kill, (process, signal.SIGKILL)).start()
    book["A2"] = "=TECHNICAL_RATE(0.5)"
    assert book["A2"] == "#VALUE!"
    book["A3"] = "=TECHNICAL_RATE(0.75)"
    assert book["A3"] == 0.75


def test_a_stuck_child_gives_an_error_and_is_replaced(needs_calc, tmp_path):
    with running_calc(tmp_path, PRICING_ADDIN_TIMEOUT="2") as calc:
        book = calc.new()
        book["C1"] = [[float(loss)] for loss in range(1, 20_001)]  # more than a pipe holds
        process = only_child(calc, book)
        os.kill(process, signal.SIGSTOP)
        book["A2"] = "=MEAN_EXCESS(C1:C20000,19997)"
        assert book["A2"] == "#VALUE!"
        book["A3"] = "=MEAN_EXCESS(C1:C20000,19997)"
        assert book["A3"] == 2
        assert process not in calc.children()


def test_a_failed_start_is_remembered_until_a_button_is_pressed(tmp_path):
    starts = tmp_path / "starts"
    child = Child(script(f"open({str(starts)!r}, 'a').write('x'); import absent"), build())
    for _ in range(3):
        with pytest.raises(RefusalError, match=r"No module named 'absent'.*pricing-addin install"):
            child.start()
    assert starts.read_text() == "x"
    child.forget_failure()
    with pytest.raises(RefusalError):
        child.start()
    assert starts.read_text() == "xx"


def test_a_missing_python_is_named(tmp_path):
    with pytest.raises(RefusalError, match=r"gone.*pricing-addin install"):
        Child([str(tmp_path / "gone")], build()).start()


def test_a_child_of_another_build_is_refused():
    with pytest.raises(RefusalError, match="has changed since"):
        Child(child_command(), "another").start()


def test_modules_beside_the_workbook_are_not_imported(tmp_path, monkeypatch):
    (tmp_path / "numpy.py").write_text("raise SystemExit('the wrong numpy')")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    child = Child(child_command(), build())
    child.start()
    try:
        assert child.ask({"do": "wanted", "names": ["Claims"]}, 60)["names"] == ["Claims"]
    finally:
        child.stop()
