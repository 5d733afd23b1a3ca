"""Builds the wheel, the sdist, the Octave package and the zip for MATLAB into dist/.

The last two hold the same bundle: +irrepcert, and a folder backend with the Python package, unpacked to run and as a
wheel for irrepcert.setup to install.
"""

import datetime
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

DESCRIPTION = """Name: irrepcert
Version: {version}
Date: {date}
Author: The irrepcert project
Maintainer: The irrepcert project
Title: Proofs for decompositions of group representations
Description: Proves that a numerical decomposition of a group representation is right.
 The proofs run in Python; irrepcert.setup installs what they need.
Categories: Group theory
Depends: octave (>= 7.1.0)
License: MIT
"""


def bundle(wheel: Path, folder: Path) -> None:
    """Fill the folder that users put on their path."""
    backend = folder / "backend"
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(backend, [name for name in archive.namelist() if name.startswith("irrepcert/")])
    code = backend / "irrepcert" / "matlab_side"
    (code / "+irrepcert").rename(folder / "+irrepcert")
    shutil.rmtree(code)
    shutil.copy(wheel, backend)
    (backend / "wheel.txt").write_text(wheel.name + "\n")


def host_packages(wheel: Path, into: Path) -> tuple[Path, Path]:
    """The Octave package and the zip, made from a wheel."""
    version = wheel.name.split("-")[1]
    name = f"irrepcert-{version}"
    with tempfile.TemporaryDirectory() as scratch:
        octave, matlab = Path(scratch, "octave", name), Path(scratch, "matlab", name)
        bundle(wheel, matlab)
        shutil.copytree(matlab, octave / "inst")
        shutil.copy(ROOT / "LICENSE", octave / "COPYING")
        (octave / "DESCRIPTION").write_text(DESCRIPTION.format(version=version, date=datetime.date.today()))
        public = {file.stem for pattern in ("*.m", "@*/*.m") for file in (matlab / "+irrepcert").glob(pattern)}
        public |= {f"sdp.{file.stem}" for file in (matlab / "+irrepcert" / "+sdp").glob("*.m")}
        listed = "".join(f" irrepcert.{each}\n" for each in sorted(public - {"Contents"}))
        (octave / "INDEX").write_text(f"irrepcert >> irrepcert\nGroup theory\n{listed}")
        for file in ("LICENSE", "README.md"):
            shutil.copy(ROOT / file, matlab)
        shutil.copytree(ROOT / "docs", matlab / "docs")
        return (
            Path(shutil.make_archive(str(into / f"{name}-octave"), "gztar", octave.parent, name)),
            Path(shutil.make_archive(str(into / f"{name}-matlab"), "zip", matlab.parent, name)),
        )


def main() -> None:
    into = ROOT / "dist"
    into.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run([sys.executable, "-m", "build", "--outdir", scratch, ROOT], check=True)
        host_packages(next(Path(scratch).glob("*.whl")), Path(scratch))
        for file in sorted(Path(scratch).iterdir()):
            print(shutil.copy(file, into))


if __name__ == "__main__":
    main()
