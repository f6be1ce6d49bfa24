"""Stopping a study, and resuming it."""

import json
import shutil
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import psutil
import pytest
import xarray as xr

import bayes_ur as bu
from bayes_ur.monte_carlo.fingerprint import fingerprint

DESIGNS = [bu.Design(root=0.9), bu.Design(root=1)]
SETTINGS = {"designs": DESIGNS, "methods": ["ols", "chr"], "replications": 10, "seed": 1, "workers": 1}
VERSION_1 = Path(__file__).parent / "data" / "checkpoint_v1.jsonl"
VERSION_2 = VERSION_1.with_stem("checkpoint_v2")

# A method that logs each call, and that waits to be killed once it has logged 50, unless told to go on.
METHOD = """
import time
from pathlib import Path

def logged(y):
    log = Path(__file__).with_name("calls")
    while log.read_text().count("\\n") >= 50 and not log.with_name("go").exists():
        time.sleep(0.01)
    with log.open("a") as file:
        print(y[0], y[1], file=file)
    return y[0], y[0] + 1
"""


def study(**changes):
    return bu.study(**{**SETTINGS, **changes})


def trials(path):
    return [json.loads(line)[0] for line in path.read_text().split("\n")[1:-1]] if path.exists() else []


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.mark.parametrize("workers", [1, 2])
def test_a_killed_study_resumes_without_losing_or_repeating_work(workers, tmp_path, capsys):
    from bayes_ur.cli.app import run

    path, calls = tmp_path / "study.jsonl", tmp_path / "calls"
    calls.touch()
    (tmp_path / "mine.py").write_text(METHOD)
    arguments = ["study", "--root", "0.9,1", "--methods", f"rlrt,{tmp_path / 'mine.py'}:logged", "--seed", "1"]
    arguments += ["--replications", "50", "--format", "json"]
    command = [sys.executable, "-m", "bayes_ur", *arguments, "--workers", str(workers), "--checkpoint", str(path)]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        try:
            # Workers lose the batch that they are in. One process loses nothing.
            wait_until(lambda: calls.read_text().count("\n") >= 50 and len(trials(path)) >= (50, 1)[workers - 1])
            children = psutil.Process(process.pid).children()
        finally:
            process.kill()
    assert process.returncode == -signal.SIGKILL
    assert len(children) >= 2 * (workers - 1)
    wait_until(lambda: not any(map(alive, children)))
    saved = len(trials(path))
    assert 0 < saved < 100

    calls.write_text("")
    (tmp_path / "go").touch()
    assert run([*arguments, "--workers", "1", "--checkpoint", str(path)]) == 0
    resumed = capsys.readouterr().out
    assert calls.read_text().count("\n") == 100 - saved
    assert sorted(trials(path)) == list(range(100))
    assert run([*arguments, "--workers", "1"]) == 0
    assert capsys.readouterr().out == resumed


def alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_an_interrupted_study_resumes_with_its_own_seed_in_the_same_session(tmp_path):
    calls = 0

    def impatient(y):
        nonlocal calls
        if (calls := calls + 1) == 8:
            raise KeyboardInterrupt
        return y[0], 1

    again = partial(study, methods=impatient, seed=None, checkpoint=tmp_path / "study.jsonl")
    with pytest.raises(KeyboardInterrupt):
        again()
    resumed = again()
    assert calls == 20 + 1
    xr.testing.assert_identical(resumed, study(methods=impatient, seed=resumed.attrs["seed"]))


@pytest.mark.parametrize("damage", [b"", b"[7, [[0, 0, 0", b"\0\xff\0\n", b"[99]\n{}\n3\n[1, [[0], 1], [[0], 1]]\n"])
def test_a_torn_or_damaged_line_is_run_again(damage, tmp_path):
    path = tmp_path / "study.jsonl"
    whole = study(checkpoint=path, keep=True)
    path.write_bytes(b"".join(path.read_bytes().splitlines(keepends=True)[:8]) + damage)
    xr.testing.assert_identical(study(checkpoint=path, keep=True), whole)
    finished = path.read_bytes()
    xr.testing.assert_identical(study(checkpoint=path, keep=True), whole)
    assert path.read_bytes() == finished


@pytest.mark.parametrize(
    "change",
    [
        {"seed": 2},
        {"order": 3},
        {"trend": "ct"},
        {"level": 0.9},
        {"breaks": [50]},
        {"methods": ["ols", bu.Method("chr", breaks="auto")]},
        {"replications": 11},
        {"designs": DESIGNS[::-1]},
        {"designs": [bu.Design(root=0.9, errors="t3"), DESIGNS[1]]},
        {"methods": ["ols"]},
        {"methods": ["ols", bu.Method("chr", covariance="hc3")]},
        {"methods": {"ols": "ols", "chr": lambda y: (0, 1)}},
    ],
)
def test_a_checkpoint_with_other_settings_is_refused_and_left_alone(change, tmp_path):
    path = tmp_path / "study.jsonl"
    study(checkpoint=path)
    before = path.read_bytes()
    with pytest.raises(bu.InputError, match=f"other settings: {next(iter(change))}"):
        study(checkpoint=path, **change)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"date,gdp\n1990,1\n", "not a study's checkpoint"),
        (b"\x89HDF\xff\n", "not a study's checkpoint"),
        (b'{"format": "bayes-ur study checkpoint", "format_version": 3}\n', "Upgrade"),
        (b'{"format": "bayes-ur study checkpoint", "format_version": 1, "settings": 3}\n', "cannot read"),
    ],
)
def test_another_file_is_refused_and_left_alone(content, message, tmp_path):
    path = tmp_path / "file"
    path.write_bytes(content)
    with pytest.raises(bu.InputError, match=message):
        study(checkpoint=path)
    assert path.read_bytes() == content


@pytest.mark.parametrize("sample", [VERSION_1, VERSION_2])
def test_a_stored_checkpoint_resumes(sample, tmp_path):
    """The file holds 6 of the 20 trials. Its trial 3 says that chr failed, which only reading it can tell."""
    path = shutil.copy(sample, tmp_path)
    resumed, fresh = study(checkpoint=path, keep=True), study(keep=True)
    assert resumed["failed"].values.tolist() == [[0, 0], [0, 1]]
    assert resumed["reason"][1, 1] == "RuntimeError: stored"
    for name in ("each_estimate", "each_lower", "each_upper", "each_length", "each_covers"):
        # Another processor may round the last digits differently.
        xr.testing.assert_allclose(resumed[name].sel({"method": "ols"}), fresh[name].sel({"method": "ols"}), rtol=1e-9)


@pytest.fixture
def release(monkeypatch):
    return partial(monkeypatch.setattr, "bayes_ur.monte_carlo.checkpoint.__version__")


def test_a_checkpoint_says_which_releases_wrote_to_it(tmp_path, release):
    path = shutil.copy(VERSION_1, tmp_path)
    for version, others in (("8.0", "0.1.0"), ("9.0", "0.1.0 and 8.0"), ("0.1.0", "8.0")):  # 9.0 finds nothing to add
        release(version)
        with pytest.warns(bu.InferenceWarning) as caught:
            result = study(checkpoint=path)
        assert f"results of bayes-ur {others}, and this is {version}." in str(caught[0].message)
        assert result.attrs["checkpoint_version"] == others.replace(" and", ",")
        assert result["reason"][1, 1] == "RuntimeError: stored"


def test_an_earlier_checkpoint_keeps_its_methods_when_the_set_of_all_has_grown(tmp_path, release):
    path = tmp_path / "study.jsonl"
    release("0.0.1")
    earlier = study(methods=None, tests=["adf", "chr"], checkpoint=path)
    with pytest.raises(bu.InputError, match="other settings: methods"):
        study(methods=None, tests="all", checkpoint=path)
    release("9.0")
    with pytest.warns(bu.InferenceWarning, match="begun without mlt"):
        assert study(methods=None, tests="all", checkpoint=path).equals(earlier)
    with pytest.raises(bu.InputError, match="other settings: methods"):
        study(methods=None, tests=["adf", "mlt", "chr"], checkpoint=path)


def test_an_earlier_checkpoint_allows_for_changes_in_the_package_s_code_but_not_in_the_user_s(tmp_path, release):
    path, wrapped = tmp_path / "study.jsonl", partial(bu.interval, method="ols")
    release("0.0.1")
    earlier = study(methods={"ours": wrapped, "mine": lambda y: (0, 1)}, checkpoint=path)
    path.write_text(path.read_text().replace(fingerprint(wrapped), "of older code"))
    release("9.0")
    with pytest.warns(bu.InferenceWarning, match="ours holds code of another release"):
        assert study(methods={"ours": wrapped, "mine": lambda y: (0, 1)}, checkpoint=path).equals(earlier)
    with pytest.raises(bu.InputError, match="other settings: methods"):
        study(methods={"ours": wrapped, "mine": lambda y: (0, 2)}, checkpoint=path)


def test_a_second_study_cannot_use_a_checkpoint_until_the_first_has_ended(tmp_path):
    path, refusals = tmp_path / "study.jsonl", []
    (tmp_path / "alias").symlink_to(path)

    def meddling(y):
        try:
            study(methods=meddling, checkpoint=tmp_path / "alias")
        except bu.InputError as error:
            refusals.append(str(error))
        return 0, 1

    first = study(methods=meddling, checkpoint=path)
    assert study(methods=meddling, checkpoint=path).identical(first)
    assert len(refusals) == len(trials(path)) == 20
    assert all("Another study is using" in refusal for refusal in refusals)
    assert {file.name for file in tmp_path.iterdir()} == {"study.jsonl", "alias"}


def defined(source):
    namespace = {"__name__": "mine"}
    exec(source, namespace)
    return fingerprint(namespace["f"])


@pytest.mark.parametrize(
    "source",
    [
        "def f(y): return 0, @",
        "def f(y, k=@): return 0, k",
        "K = @\ndef f(y): return 0, K",
        "K = {'upper': [@]}\ndef f(y): return 0, K['upper'][0]",
        "def g(): return @\ndef f(y): return [g() for _ in range(2)]",
        "def make(k): return lambda y: (0, k)\nf = make(@)",
        "import functools\nf = functools.partial(max, @)",
        "class F:\n    def __call__(self, y): return 0, self.k\nf = F()\nf.k = @",
        "def f(y): return f(y[1:]) if y else (0, @)",
    ],
)
def test_a_fingerprint_follows_what_a_function_does_and_not_where_it_stands(source):
    assert defined(source.replace("@", "1")) == defined("\n\n" + source.replace("@", "1"))
    assert defined(source.replace("@", "1")) != defined(source.replace("@", "2"))


@pytest.mark.parametrize("source", ["LOG = [@]\ndef f(y): LOG.append(y)", "N = @\ndef f(y):\n    global N\n    N += 1"])
def test_a_log_or_a_counter_is_no_part_of_a_fingerprint(source):
    assert defined(source.replace("@", "1")) == defined(source.replace("@", "2"))
