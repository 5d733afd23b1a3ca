"""Runs a notebook in a fresh kernel of this Python, and stores its outputs in it. Its last picture is also ring.png."""

import base64
import sys
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient

if __name__ == "__main__":
    notebook = nbformat.read(sys.argv[1], as_version=4)
    with tempfile.TemporaryDirectory() as folder:
        NotebookClient(notebook, timeout=600, record_timing=False).execute(cwd=folder)
    notebook.metadata.language_info = {"name": "python"}
    nbformat.write(notebook, sys.argv[1])
    data = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    pictures = [each["image/png"] for each in data if "image/png" in each]
    Path(sys.argv[1]).with_name("ring.png").write_bytes(base64.b64decode(pictures[-1]))
