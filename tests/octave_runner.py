"""Runs scripts in real Octave, with the MATLAB side on the path."""

import os
import subprocess
import sys
from pathlib import Path

from scipy.io import loadmat

from conftest import OCTAVE, ROOT, SEEDING

START_REPLAB = """
replabRoot = getenv('REPLAB_PATH');
addpath(fullfile(replabRoot, 'src'), fullfile(replabRoot, 'external', 'vpi'));
replab.globals.replabPath(replabRoot);
rand('state', 1); randn('state', 2);
"""

# failure(@() ...) is the identifier and message of the error that the call raises.
PRELUDE = """1;
addpath(getenv('MATLAB_SIDE'));
if ~isempty(getenv('SEEDING'))
    addpath(getenv('SEEDING'));
end
function text = failure(call)
    text = 'no error';
    try
        call();
    catch problem
        text = [problem.identifier ' ' problem.message];
    end
end
rand('state', 1); randn('state', 2);
out = struct();
"""


class Octave:
    """Scripts run in `folder`, with their temporary files in `scratch`. SEEDING="" leaves them the system's entropy."""

    def __init__(self, folder, replab=False):
        self.folder, self._replab = Path(folder), replab
        self.scratch = self.folder / "tmp $HOME 'é' \"`x`\""
        self.scratch.mkdir()
        self.stdout = self.stderr = ""

    def start(self, code, **environment):
        script = self.folder / "script.m"
        script.write_text(PRELUDE + START_REPLAB * self._replab + code + "\nsave('-v6', 'out.mat', 'out');\n")
        variables = {"MATLAB_SIDE": ROOT / "matlab_side", "TMPDIR": self.scratch, "IRREPCERT_PYTHON": sys.executable}
        variables["SEEDING"] = SEEDING
        if "PYTHONPATH" in environment:
            environment["PYTHONPATH"] = os.pathsep.join(filter(None, [str(SEEDING), str(environment["PYTHONPATH"])]))
        return subprocess.Popen(
            [OCTAVE, "--norc", "--quiet", "--no-history", script],
            cwd=self.folder,
            env=os.environ | {name: str(value) for name, value in (variables | environment).items()},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )

    def __call__(self, code, **environment):
        """The fields of the struct `out` that the script leaves. It must leave no temporary file."""
        process = self.start(code, **environment)
        self.stdout, self.stderr = process.communicate(timeout=900)
        assert process.returncode == 0, self.stdout + self.stderr
        assert list(self.scratch.iterdir()) == []
        return loadmat(self.folder / "out.mat", simplify_cells=True)["out"]
