"""`bayes-ur inspect`, and how the command behaves as a process."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import bayes_ur as bu
from bayes_ur.cli.app import run
from bayes_ur.render.files import replacing

COMMAND = [sys.executable, "-m", "bayes_ur"]
HOSTILE = "[bold]<b>x</b>[/] =1+1 & 5% $_{"
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals, pipes and /dev/full")


def test_inspect_gives_the_documented_keys(capsys):
    assert run(["inspect", "nelson-plosser", "--column", "real_gnp", "--start", "1950", "--format", "json"]) == 0
    gnp = bu.datasets.nelson_plosser()["real_gnp"]
    expected = {"series": "real_gnp", "n": 39, "start": "1950", "end": "1988", "frequency": "annual"}
    expected |= {"first_value": gnp[1950], "last_value": gnp[1988], "usable": True, "notes": []}
    assert json.loads(capsys.readouterr().out) == {"schema_version": 1, "results": [expected]}


def test_inspect_reports_faults_and_prints_names_as_text(tmp_path, capsys):
    (path := tmp_path / "a.csv").write_text(f"year,{HOSTILE}\x1b[2J\n1990,1\n1991,2\n1991,2\n1993,3\n1994,x\n")
    assert run(["inspect", str(path)]) == 0
    out = capsys.readouterr().out
    assert all(text in out for text in (HOSTILE + r"\x1b[2J", "duplicate", "no value for 1992", "row 6"))


def test_bad_input_ends_in_one_line(tmp_path, capsys):
    (empty := tmp_path / "empty.csv").touch()
    (binary := tmp_path / "binary.csv").write_bytes(bytes(range(256)))
    for source in (empty, binary, tmp_path, tmp_path / "absent\n.csv"):
        assert run(["inspect", str(source)]) == 2
        out, err = capsys.readouterr()
        assert (out, err.count("\n"), err[:7]) == ("", 1, "Error: ")


def test_standard_input_and_a_terminal_without_unicode():
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    text = "year;ρ\n1991;2,5\n1990;1,5\n".encode("utf-16")
    done = subprocess.run([*COMMAND, "inspect", "-"], input=text, capture_output=True, env=environment, check=True)
    assert done.stdout.splitlines()[2].replace(b"|", b" ").split() == b"rho 2 1990 1991 annual 1.5 2.5".split()


def test_help_loads_no_numerical_library():
    code = "import sys; from bayes_ur.cli.app import run; run(['--help']); print({'numpy', 'pandas'} & {*sys.modules})"
    out = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "inspect" in out
    assert out.endswith("set()\n")


@posix
@pytest.mark.parametrize("arguments", [["inspect", "nelson-plosser"], ["--help"], ["--version"]])
@pytest.mark.parametrize("target", ["closed pipe", "/dev/full"])
def test_an_output_that_fails_ends_in_one_line_at_most(target, arguments):
    if target == "closed pipe":
        reading, writing = os.pipe()
        os.close(reading)
    elif Path(target).exists():
        writing = os.open(target, os.O_WRONLY)
    else:
        pytest.skip("no such device")
    done = subprocess.run([*COMMAND, *arguments], stdout=writing, stderr=subprocess.PIPE, text=True)
    os.close(writing)
    assert done.returncode != 0
    assert done.stderr.count("\n") <= 1, done.stderr


def test_a_closed_standard_output(monkeypatch, capsys):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", None)
        assert run(["inspect", "nelson-plosser"]) == 2
    assert "closed" in capsys.readouterr().err


@posix
@pytest.mark.parametrize("work", ["time.sleep(60)", "hashlib.pbkdf2_hmac('sha256', b'', b'', 2**31 - 1)"])
def test_ctrl_c_ends_even_compiled_code_quietly(work):
    code = "import hashlib, signal, time; from bayes_ur.cli.process import exit_on_interrupt\n"
    code += "signal.signal(signal.SIGINT, signal.default_int_handler)\n"  # a background job starts with it ignored
    code += f"with exit_on_interrupt(): print(flush=True); {work}"
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            process.stdout.readline()
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(0.3)
            process.send_signal(signal.SIGINT)
            assert (process.wait(30), process.stderr.read()) == (130, b"")
        finally:
            process.kill()


def test_a_failed_write_leaves_the_old_file_whole(tmp_path):
    def write_half():
        with replacing(path) as temporary:
            temporary.write_text("half")
            raise OSError(28, "No space left on device")

    (path := tmp_path / "out.csv").write_text("old")
    with pytest.raises(bu.InputError, match="No space left"):
        write_half()
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(path, "old")]


def test_unwritable_outputs_are_refused_at_once(tmp_path):
    for path, message in [(tmp_path, "is a folder"), (tmp_path / "absent" / "out.csv", "folder does not exist")]:
        with pytest.raises(bu.InputError, match=message), replacing(path):
            pass
