"""What pyproject.toml lets pip install."""

import tomllib
from importlib.metadata import requires
from pathlib import Path

import pytest
from packaging.requirements import Requirement

OWN = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]


def allowed(lines, name, version, **environment):
    return all(
        version in found.specifier
        for found in map(Requirement, lines)
        if found.name == name and (not found.marker or found.marker.evaluate(environment))
    )


def test_every_nutpie_that_we_allow_is_one_that_the_installed_pymc_samples_with():
    ours = [version for patch in range(30) if allowed(OWN, "nutpie", version := f"0.16.{patch}")]
    assert ours
    assert all(allowed(requires("pymc"), "nutpie", version, extra="nutpie") for version in ours)


@pytest.mark.parametrize(
    ("system", "machine", "has_wheel"),
    [("darwin", "x86_64", False), ("darwin", "arm64", True), ("linux", "x86_64", True), ("win32", "AMD64", True)],
)
def test_intel_macs_alone_stay_with_the_last_numba_that_has_a_wheel(system, machine, has_wheel):
    environment = {"sys_platform": system, "platform_machine": machine}
    assert allowed(OWN, "numba", "0.62.1", **environment)
    assert allowed(OWN, "numba", "0.63.0", **environment) == has_wheel
