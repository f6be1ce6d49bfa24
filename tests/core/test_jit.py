"""The cache of compiled code, tried on a small package of two kernels."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import bayes_ur

KERNEL = "from bayes_ur.core.jit import jit\n{imports}\n\n@jit\ndef {name}(x):\n    return {value}\n"
CALL = "from bayes_ur.core.outer import outer as f; print(f(1.0), sum(f.outer.stats.cache_hits.values()))"


@pytest.fixture
def core(tmp_path):
    folder = tmp_path / "bayes_ur" / "core"
    folder.mkdir(parents=True)
    for name in ("jit.py", "errors.py"):
        shutil.copy(Path(bayes_ur.__file__).parent / "core" / name, folder)
    for package in (folder, folder.parent):
        (package / "__init__.py").touch()
    (folder / "inner.py").write_text(KERNEL.format(imports="", name="inner", value="x + 1"))
    imports = "from bayes_ur.core.inner import inner"
    (folder / "outer.py").write_text(KERNEL.format(imports=imports, name="outer", value="10 * inner(x)"))
    return folder


def call(core):
    """The kernel's result, and whether it came from the cache."""
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    done = subprocess.run(
        [sys.executable, "-B", "-c", CALL], cwd=core.parents[1], env=environment, capture_output=True, text=True
    )
    assert done.stderr == ""
    return done.stdout.split()


def test_a_change_to_a_callee_in_another_file_compiles_again(core):
    assert (call(core), call(core)) == (["20.0", "0"], ["20.0", "1"])
    (core / "inner.py").write_text(KERNEL.format(imports="", name="inner", value="x + 2"))
    assert call(core) == ["30.0", "0"]


def test_a_damaged_or_unwritable_cache_compiles_again(core):
    call(core)
    for pattern in ("*.nbc", "*.nbi"):
        for file in core.rglob(pattern):
            content = file.read_bytes()
            file.write_bytes(content[: len(content) // 2] + bytes(40) + content[len(content) // 2 + 40 :])
        assert call(core) == ["20.0", "0"]
    assert call(core) == ["20.0", "1"]
    for file in list(core.rglob("*.nbi")):  # no one, not even root, can replace a folder by a file
        file.unlink()
        file.mkdir()
    assert call(core) == ["20.0", "0"]
