"""Ctrl-C in compiled code reaches Python as a SystemError, which must not pass for a failed fit."""

import os
import signal
import subprocess
import sys

import numpy as np
import pytest

import bayes_ur as bu


def interrupted(y):
    raise SystemError("returned a result with an exception set") from KeyboardInterrupt()


def test_a_study_stops_and_records_no_failure(tmp_path):
    with pytest.raises(KeyboardInterrupt):
        bu.study(bu.Design(root=1), methods=[interrupted], replications=5, workers=1, checkpoint=tmp_path / "kept")
    assert len((tmp_path / "kept").read_text().splitlines()) == 1  # its header


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
def test_the_watchdog_ends_a_process_that_has_workers_and_swallows_ctrl_c():
    script = """if True:
        import contextlib, signal, time
        from loky import ProcessPoolExecutor
        from bayes_ur.cli.process import exit_on_interrupt
        with exit_on_interrupt():
            executor = ProcessPoolExecutor(1)
            executor.submit(int).result()
            with contextlib.suppress(KeyboardInterrupt):
                signal.raise_signal(signal.SIGINT)
            time.sleep(60)
    """
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert done.returncode == 130
    assert "Traceback" not in done.stderr


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
def test_the_command_ends_quietly_while_it_samples(tmp_path):
    np.savetxt(tmp_path / "y.csv", bu.simulate(bu.Design(root=0.9, n=5000), seed=1))
    script = """if True:
        from bayes_ur.cli import main
        from bayes_ur.models.fast import sampling
        run = sampling._Team.run_to
        sampling._Team.run_to = lambda team, rows: (rows > 1000 and print("sampling", flush=True)) or run(team, rows)
        main()
    """
    command = [sys.executable, "-c", script, "fit", tmp_path / "y.csv", "--draws", "500000"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline() == "sampling\n"
        process.send_signal(signal.SIGINT)
        output, errors = process.communicate()
    assert (process.returncode, output) == (130, "")
    assert "Traceback" not in errors
