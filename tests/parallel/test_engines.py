"""The same numbers from real processes and a real Dask cluster on loopback, whoever is killed on the way."""

import importlib
import json
import os
import signal
import sys
import threading
import time

import numpy as np
import pytest
import xarray as xr
from distributed import Client, LocalCluster

import bayes_ur as bu
from bayes_ur.cli.app import run
from bayes_ur.parallel.engine import Engine

DESIGNS = [bu.Design(root=0.9, errors="t3"), bu.Design(root=1, error_ma=-0.3, additive_outliers=0.05)]
LOOPBACK = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
FATAL = bu.simulate(DESIGNS[0], seed=1, replication=30)[0]


def study(folder=None, *, kill=False, **engine):
    """A study with a random method that notes its processes in `folder`, and can kill one of them half-way."""

    def random(y, seed):
        if folder:
            (folder / f"{os.getpid()}.pid").touch()
            if kill and y[0] == FATAL and not (folder / "killed").exists():
                (folder / "killed").touch()
                os.kill(os.getpid(), signal.SIGKILL)
            # Nobody goes on alone, so a slow start cannot leave all the work to one worker.
            for _ in range(1200):
                if len(list(folder.glob("*.pid"))) > 1:
                    break
                time.sleep(0.05)
        return sorted(np.random.default_rng(seed).uniform(0.5, 1.5, 2))

    methods = ["rlrt", "chr", "ols", random]
    return bu.study(DESIGNS, methods=methods, replications=60, seed=1, keep=True, **engine)


def workers_seen(folder):
    return {int(path.stem) for path in folder.glob("*.pid")} - {os.getpid()}


@pytest.fixture(scope="module")
def alone():
    return study(workers=1)


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    folder = str(tmp_path_factory.mktemp("dask"))
    with LocalCluster(n_workers=2, local_directory=folder, **LOOPBACK) as cluster, Client(cluster) as client:
        yield client


def test_two_workers_give_the_numbers_of_one(alone, tmp_path):
    xr.testing.assert_identical(study(tmp_path, workers=2), alone)
    assert len(workers_seen(tmp_path)) == 2


def test_a_killed_local_worker_changes_nothing(alone, tmp_path):
    xr.testing.assert_identical(study(tmp_path, kill=True, workers=2), alone)
    assert (tmp_path / "killed").exists()


def test_a_cluster_gives_the_numbers_of_one_worker(alone, client, tmp_path):
    xr.testing.assert_identical(study(tmp_path, client=client), alone)
    assert workers_seen(tmp_path) == set(client.run(os.getpid).values())


def test_sampled_methods_give_the_same_numbers_on_a_cluster_and_load_their_model_once(client):
    def loads():
        from bayes_ur.models.fast.compiled import compiled_kernel

        return compiled_kernel.cache_info().misses

    methods = [bu.Method("bayes", chains=2, draws=100, tune=100), "grid_bootstrap"]
    settings = {"methods": methods, "replications": 4, "seed": 1, "keep": True}
    here = bu.study(DESIGNS, workers=1, **settings)
    assert not here["failed"].any()
    xr.testing.assert_identical(bu.study(DESIGNS, client=client, **settings), here)
    assert max(client.run(loads).values()) == 1


def test_the_command_line_uses_a_scheduler(client, capsys, tmp_path):
    (tmp_path / "mine.py").write_text("import os\ndef pid(y):\n    return 0, 1, os.getpid()\n")
    arguments = ["study", "--root", "0", "--methods", f"ols,{tmp_path / 'mine.py'}:pid", "--seed", "1"]
    results = []
    for engine in (["--scheduler", client.scheduler.address], ["--workers", "1"]):
        assert run([*arguments, "--replications", "1", "--format", "json", *engine]) == 0
        results.append(json.loads(capsys.readouterr().out)["results"])
    assert results[0][0] == results[1][0]
    assert results[0][1]["bias"] in client.run(os.getpid).values()


def test_a_module_that_workers_cannot_import_travels_with_the_work(client, tmp_path, monkeypatch):
    (tmp_path / "my_methods.py").write_text("FACTOR = 3\ndef triple(x):\n    return FACTOR * x\n")
    monkeypatch.syspath_prepend(tmp_path)
    results = {}
    Engine(client=client).run(importlib.import_module("my_methods").triple, range(9), results.__setitem__, title="")
    del sys.modules["my_methods"]
    assert results == {k: 3 * k for k in range(9)}


def test_a_mistake_on_a_worker_reaches_the_user(client):
    with pytest.raises(bu.InputError, match="must return"):
        bu.study(DESIGNS, methods=lambda y: "wide", client=client)


def test_a_killed_cluster_worker_changes_nothing(alone, client, tmp_path):
    xr.testing.assert_identical(study(tmp_path, kill=True, client=client), alone)
    assert (tmp_path / "killed").exists()


def test_a_closed_client_is_refused(client):
    other = Client(client.scheduler.address, set_as_default=False)
    other.close()
    with pytest.raises(bu.InputError, match="client is closed"):
        study(client=other)


def test_a_scheduler_that_goes_away_ends_in_a_message(tmp_path):
    with (
        LocalCluster(n_workers=1, processes=False, local_directory=str(tmp_path), **LOOPBACK) as cluster,
        Client(cluster, set_as_default=False, timeout=2) as client,
        pytest.raises(bu.InputError, match="scheduler went away"),
    ):
        Engine(client=client).run(abs, range(1000), lambda *_: cluster.close(), title="")


def test_work_that_kills_every_worker_ends_in_a_message():
    with pytest.raises(bu.InputError, match="died 3 times"):
        Engine(workers=2).run(os._exit, [1, 1], print, title="")


def test_what_cannot_be_pickled_is_refused_for_workers_and_runs_here_by_default():
    lock = threading.Lock()

    def locked(y):
        with lock:
            return 0, 1

    with pytest.raises(bu.InputError, match="workers=1"):
        bu.study(DESIGNS, methods=locked, workers=2)
    assert (bu.study(DESIGNS, methods=locked, replications=5)["coverage"] == 1).all()


@pytest.mark.parametrize(("pause", "moves"), [(0, False), (0.1, True)])
def test_by_default_only_long_work_moves_to_other_processes(pause, moves, monkeypatch):
    monkeypatch.setattr("loky.cpu_count", lambda: 2)
    here, results = os.getpid(), {}

    def where(_):
        if pause and os.getpid() == here:
            time.sleep(pause)
        return os.getpid()

    Engine().run(where, range(500), results.__setitem__, title="")
    assert sorted(results) == list(range(500))
    assert (set(results.values()) != {here}) == moves
