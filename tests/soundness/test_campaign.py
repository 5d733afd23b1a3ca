"""A quick slice of the campaign, and proof that it can fail."""

import os
import re
import runpy
import shutil
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from conftest import ROOT

from . import campaign, scenarios, sentences
from .campaign import FAMILIES, SCHEDULE, family_of, numbers_of, run_cases

# (the family that catches it, the file, what is there, what a careless change would leave)
MUTANTS = {
    "no weight in a tie": ("sparse_blocks", "orbitwise/ties.py", "action.weight * (forward", "0.5 * (forward"),
    "no residual in a tie": ("sparse_blocks", "orbitwise/ties.py", "forward * (1 + omega) + ", ""),
    "no test of sparse labels": ("sparse_blocks", "orbitwise/whole.py", "other[one] != other", "other[one] < 0"),
    "no sparse independence": ("sparse_blocks", "orbitwise/whole.py", "if found.least > reach:", "if True:"),
    "no Casimir gap": ("sparse_lie_blocks", "weightwise/action.py", " / math.sqrt(self.gap)", " / 2"),
    "no residual in a Lie tie": (
        "sparse_lie_blocks",
        "weightwise/run.py",
        "forward * (1 + own.omega) + ",
        "0 * forward + ",
    ),
    "no image error": ("coherent_noise", "spectral/invariance/residuals.py", "image_error * spectral + ", ""),
    "no rounding in the residual": (
        "fifty_digits",
        "spectral/invariance/residuals.py",
        "up(computed + back_error + moved_error)",
        "computed",
    ),
    "no error in the leak": (
        "coherent_noise",
        "spectral/invariance/residuals.py",
        " - up(moved_error + back_error + inside)",
        "",
    ),
    "no slack of the input": (
        "fifty_digits",
        "spectral/invariance/frames.py",
        "up(distance + block.slack)",
        "distance",
    ),
    "no diameter": ("true_promise", "sources/finite.py", "(len(self.images), weight)", "(len(self.images), 1.0)"),
    "one transversal only": ("true_promise", "sources/base.py", "up(total + weight *", "up(weight *"),
    "no stretch by skew images": (
        "hidden_shear",
        "spectral/invariance/placer.py",
        "reading.leak / stretch",
        "reading.leak",
    ),
    "no noise in the gap": (
        "merged",
        "spectral/irreducibility/gap.py",
        "allowed**2 / down(1 - self._tau**2) + form_error",
        "form_error",
    ),
    "no gap test": (
        "merged",
        "spectral/irreducibility/gap.py",
        "self.is_tractable and eigenvalues_exceed(*self._confined(kind))",
        "True",
    ),
    "no error in the links": (
        "merged",
        "spectral/irreducibility/spectra.py",
        "down(links) > up(",
        "down(links) > 0 * up(",
    ),
    "no error in the traces": (
        "clean",
        "spectral/whole/equivalence.py",
        "> up(self._errors[index] + self._errors[j])",
        "> 0",
    ),
    "no comparison of components": (
        "wrong_whole",
        "spectral/whole/verdict.py",
        "(self.between(groups), True)",
        "({}, True)",
    ),
    "no error in the spectra": (
        "isotypic",
        "spectral/irreducibility/parts.py",
        "down(apart) > up(trial.error + own.error)",
        "apart > 0",
    ),
    "no independence test": ("wrong_whole", "spectral/whole/verdict.py", "if low > reach:", "if True:"),
    "no mismatch in the block error": (
        "rotated_copies",
        "spectral/whole/block_error.py",
        "ROOT2 / 2 + apart)",
        "ROOT2 / 2)",
    ),
    "no estimate of the image error": (
        "noise_of_unstated_size",
        "proof/image_error.py",
        "_ESTIMATE_FACTOR = 2.0",
        "_ESTIMATE_FACTOR = 0.0",
    ),
    "no test of the kernels": (
        "further_claims",
        "spectral/claims/inverses.py",
        "ROOT2 * leak / math.sqrt(1 - span.omega) + ",
        "",
    ),
    "stored images unread": ("stray_image", "spectral/stored_images.py", "if not problem.stored:", "if True:"),
    "the promise believed": (
        "false_promise",
        "sources/finite.py",
        "self if self.ball else",
        "self if self.factor < math.inf else",
    ),
    "no root of 2 in the average": (
        "averaged_tilt",
        "spectral/invariance/placer.py",
        "ROOT2 * (high + block.omega)",
        "high",
    ),
    "no proved error": ("rounded_images", "proof/image_error.py", "is None else self._proved\n", "is None else 0.0\n"),
    "counting without independence": (
        "many_blocks",
        "spectral/whole/counting.py",
        " or not placer.joint_range[0] > reach",
        "",
    ),
    "no doubt of rounded bases": (
        "rounded_bases",
        "spectral/invariance/placer.py",
        "up(block.slack + block.doubt)",
        "block.slack",
    ),
    "harmonised without an upper bound": (
        "slow_mismatch",
        "spectral/whole/verdict.py",
        "if not high <= epsilon]",
        "if False]",
    ),
    "a lower bound rounded up": ("tilt", "numerics/printed.py", "0.0, ROUND_FLOOR", "0.0, ROUND_CEILING"),
    "every tile called a scalar": ("interleaved_tiles", "views/table.py", 'report.field == "C" or', "True or"),
    "an epsilon that is out of reach": (
        "far_but_within_reach",
        "spectral/verdicts.py",
        "within_reach(reach, problem)",
        "within_reach(0.95 * distance, problem)",
    ),
}


def test_a_slice_of_the_campaign():
    tally = run_cases(range(2 * len(SCHEDULE)))
    assert tally.faults == []
    assert tally.undecided == []
    assert tally.good > len(SCHEDULE) / 2
    assert {name for name, _ in tally.verdicts} == set(FAMILIES)


def test_each_family_has_500_cases_in_100000():
    assert len(SCHEDULE) <= 200


def test_a_filter_keeps_the_numbers_of_cases():
    numbers = numbers_of(["tilt", "merged"], 300, 9)
    assert numbers == [k for k in range(300, 2000) if family_of(k) in ("tilt", "merged")][:9]


def test_a_sentence_that_no_pattern_reads_is_a_fault():
    rng = np.random.default_rng(0)
    experiment = scenarios.clean(rng)
    report = experiment.run(rng)
    assert sentences.faults(experiment, report, rng) == []
    report = replace(report, reason=report.reason + ". The group is simple")
    assert sentences.faults(experiment, report, rng) == ["no pattern reads 'The group is simple'"]


@pytest.mark.parametrize("name", MUTANTS)
def test_the_campaign_fails_without_a_term_or_a_test(name, tmp_path):
    family, file, old, new = MUTANTS[name]
    shutil.copytree(ROOT / "bridge" / "irrepcert", tmp_path / "irrepcert")
    source = tmp_path / "irrepcert" / file
    assert source.read_text().count(old) == 1
    source.write_text(source.read_text().replace(old, new) + "# A mutant.\n")
    command = [sys.executable, "-m", "soundness", "100", "--family", family, "--stop"]
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    result = subprocess.run(command, cwd=ROOT / "tests", env=environment, capture_output=True, text=True)
    faults = re.findall(r"FAULT: .*?\): (.*)", result.stdout)
    assert any(not fault.startswith(("a crash", "no pattern", "valid input")) for fault in faults), result
    assert result.returncode == 1


@pytest.mark.parametrize(("undecided", "status"), [(4, 0), (5, 1)])
def test_the_status_of_a_long_campaign(undecided, status, monkeypatch):
    # Some families count with NumPy's numbers, and sys.exit takes NumPy's False for an error message.
    tally = campaign.Tally(good=np.int64(5000), undecided=["a case"] * undecided)
    monkeypatch.setattr(campaign, "run_cases", lambda numbers: tally)
    monkeypatch.setattr(sys, "argv", ["soundness", "1"])
    with pytest.raises(SystemExit) as stopped:
        runpy.run_module("soundness", run_name="__main__")
    assert isinstance(stopped.value.code, int)
    assert stopped.value.code == status
