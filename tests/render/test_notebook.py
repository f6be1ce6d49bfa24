"""What a notebook shows, in a real kernel."""

import os
from pathlib import Path

import pytest

import bayes_ur as bu

CELLS = {
    "setup": "import time, bayes_ur as bu\ngnp = bu.datasets.nelson_plosser()['real_gnp'].rename('$a$ <b>')",
    "table": "table = bu.compare(gnp, methods='rlrt,chr', trend='ct')\ntable",
    "plot": "table.plot()",
    "progress": """
from bayes_ur.render.progress import reporting
with reporting("Work", 3, None) as advance:
    for _ in range(3):
        time.sleep(0.25)
        advance()
""",
    "windows": "windows = bu.rolling(gnp, window=70, trend='ct', workers=1, progress=True)",
    "pyplot": "%matplotlib inline\nimport matplotlib.pyplot as plt\nplt.close(plt.figure())",
    "plot beside pyplot": "windows.plot()",
    "nothing later": "pass",
}


@pytest.fixture(scope="module")
def outputs():
    """Each cell's outputs at the end, and every text that a cell's progress ever showed."""
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    passing = []

    class Client(nbclient.NotebookClient):
        def process_message(self, message, cell, index):
            if message["msg_type"] == "display_data":
                passing.append(message["content"]["data"].get("text/plain"))
            return super().process_message(message, cell, index)

    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in CELLS.values()])
    environment = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    Client(notebook, timeout=300).execute(env=environment | {"PYTHONPATH": str(Path(bu.__file__).parents[1])})
    return {name: cell.outputs for name, cell in zip(CELLS, notebook.cells, strict=True)} | {"passing": passing}


def test_progress_shows_and_leaves_no_lines_behind(outputs):
    assert any(text.startswith("Work: 1 of 3") for text in outputs["passing"])
    for output in (*outputs["progress"], *outputs["windows"]):
        assert "Windows" not in output.get("text", "")
        assert not any(output.get("data", {}).values())
    assert not any(output.output_type == "stream" for output in outputs["progress"])


@pytest.mark.parametrize("cell", ["plot", "plot beside pyplot"])
def test_a_plot_shows_once_without_a_semicolon(outputs, cell):
    assert ["image/png" in output.data for output in outputs[cell]] == [True]
    assert not outputs["nothing later"]


def test_a_table_shows_as_html_with_its_name_as_text(outputs):
    (output,) = outputs["table"]
    assert all(text in output.data["text/html"] for text in ("<table>", "$a$ &lt;b&gt;"))
