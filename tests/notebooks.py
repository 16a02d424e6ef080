"""Runs the example notebooks. As a script it stores their outputs: `python tests/notebooks.py [name ...]`."""

import copy
import re
import sys
import tempfile
from pathlib import Path

import nbclient
import nbformat

EXAMPLES = Path(__file__).parents[1] / "examples"
NAMES = sorted(path.stem for path in EXAMPLES.glob("*.ipynb"))
VARIES = "varies"  # the tag of a cell whose numbers are timings or rounding errors, and so differ between machines


def stored(name):
    return nbformat.read(EXAMPLES / f"{name}.ipynb", as_version=4)


def executed(notebook):
    notebook = copy.deepcopy(notebook)
    with tempfile.TemporaryDirectory() as folder:
        where = {"metadata": {"path": folder}}
        client = nbclient.NotebookClient(notebook, timeout=300, resources=where, record_timing=False)
        client.coalesce_streams = True
        client.execute()
    notebook.metadata.language_info = {"name": "python"}
    return notebook


def shown(cell):
    """What a reader sees under a cell, but for the pixels of pictures and the numbers that vary."""
    seen = []
    for output in cell.get("outputs", ()):
        for kind, content in sorted(output.get("data", {output.get("name"): output.get("text")}).items()):
            if kind.startswith("image/"):
                content = ""
            elif VARIES in cell.metadata.get("tags", ()):
                content = " ".join(re.sub(r"[\W\d_]+|(?<=\d)[ej]", " ", content).split())
            seen.append((kind, content))
    return seen


if __name__ == "__main__":
    for name in sys.argv[1:] or NAMES:
        nbformat.write(executed(stored(name)), EXAMPLES / f"{name}.ipynb")
