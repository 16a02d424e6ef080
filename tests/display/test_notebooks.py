"""The notebooks run, and so do the assertions in them."""

import json
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize("name", ["paper_step_by_step", "precision", "closed_forms"])
def test_a_notebook_runs_without_warnings(name, tmp_path):
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    pytest.importorskip("matplotlib")
    notebook = nbformat.read(EXAMPLES / f"{name}.ipynb", as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs for cell in code), "store it without outputs"
    nbclient.NotebookClient(notebook, timeout=120, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in code for output in cell.outputs]
    assert not [output.text for output in outputs if "Warning" in output.get("text", "")]
    assert any({"text/markdown", "image/png"} & output.get("data", {}).keys() for output in outputs)


@pytest.mark.parametrize(
    ("nodes", "weights"),
    [
        ([(5, 6), (1, 2), (3, 4)], [1, -2, 1]),
        ([(0, 1, 2), ("1/2", 0, 0), (3, 1, -1)], [1, "2/3", -1]),
        ([(2,), (3,)], [1, -1]),
        ([(2, 3)], [5]),
    ],
    ids=["line", "space", "one variable", "one node"],
)
def test_the_papers_results_hold_on_a_readers_nodes(nodes, weights):
    pytest.importorskip("IPython")
    names = {"nodes": nodes, "weights": weights}
    for cell in json.loads((EXAMPLES / "paper_step_by_step.ipynb").read_text("utf-8"))["cells"]:
        if cell["cell_type"] == "code" and "parameters" not in cell["metadata"].get("tags", ()):
            exec("".join(cell["source"]), names)
    assert len(names["result"].nodes) == len(nodes)
