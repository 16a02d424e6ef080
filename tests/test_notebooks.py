"""The notebooks run, with the assertions in them, and their stored outputs are what they print."""

import pytest
from notebooks import NAMES, executed, shown, stored


@pytest.mark.parametrize("name", NAMES)
def test_stored_outputs_are_current(name):
    notebook = stored(name)
    fresh = [shown(cell) for cell in executed(notebook).cells]
    kinds = {kind for outputs in fresh for kind, _ in outputs}
    assert "stderr" not in kinds and kinds & {"text/markdown", "text/latex", "image/png"}
    assert [shown(cell) for cell in notebook.cells] == fresh, f"run: python tests/notebooks.py {name}"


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
    names = {"nodes": nodes, "weights": weights}
    for cell in stored("paper_step_by_step").cells:
        if cell.cell_type == "code" and "parameters" not in cell.metadata.get("tags", ()):
            exec(cell.source, names)
    assert len(names["result"].nodes) == len(nodes)
