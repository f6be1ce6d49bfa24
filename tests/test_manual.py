"""The manual's code. A page's `python` blocks run in order, and its `py` blocks, which cannot run, must compile."""

import re
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SLOW = {"tutorial", "sensitivity", "robust", "comparing", "pooling"}  # many fits; .ci/run runs these too
FENCED = re.compile(r"^( *)```(\w*)[^\n]*\n(.*?)^\1```", re.MULTILINE | re.DOTALL)


def blocks(page, language):
    """The page's blocks in that language, each after as many blank lines as let a traceback point into the page."""
    text = page.read_text(encoding="utf-8")
    found = (block for block in FENCED.finditer(text) if block[2] == language)
    return ["\n" * text.count("\n", 0, block.start(3)) + textwrap.dedent(block[3]) for block in found]


def having(language, slow=()):
    pages = (page for page in PAGES if blocks(page, language))
    return [pytest.param(page, id=page.name, marks=[pytest.mark.slow] * (page.stem in slow)) for page in pages]


def run(page):
    namespace = {"__name__": "__main__"}
    for block in blocks(page, "python"):
        exec(compile(block, page, "exec"), namespace)


@pytest.mark.parametrize("page", having("python", SLOW))
def test_a_page_runs_as_it_stands(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run(page)


@pytest.mark.parametrize("page", having("py"))
def test_code_that_cannot_run_here_is_python(page):
    for block in blocks(page, "py"):
        compile(block, page, "exec")


def test_a_fault_is_found_on_its_line_of_the_page(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("```python\nx = 0\n```\n\n```py\nx = 1\n```\n\n- A list:\n\n  ```python\n  1 / x\n  ```\n")
    with pytest.raises(ZeroDivisionError) as caught:
        run(page)
    assert caught.traceback[-1].lineno + 1 == 12
