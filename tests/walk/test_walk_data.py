"""Decompositions computed by RepLAB, all of them right."""

import numpy as np
import pytest
from scipy.io import loadmat

from conftest import DATA
from irrepcert import Samples, Verdict, certify

pytestmark = pytest.mark.shared_data

WREATH = DATA / "repcert" / "S2wrS2wrS3"


def basis(*names):
    return np.hstack([loadmat(WREATH / f"{name}.mat")["basis"] for name in names])


@pytest.fixture
def wreath():
    return Samples(loadmat(WREATH / "gen_ims.mat")["gen_ims"], symmetrized=True)


@pytest.mark.parametrize("name", ["Bell342_prim", "C7_reg", "Q8_reg", "SU2_t4", "Sp2_def", "T2", "U2_t3"])
def test_both_methods_certify_every_small_block(name):
    data = loadmat(DATA / "replab" / f"{name}_C.mat")
    source, bases = Samples(data["samples"]), [b for b in data["bases"].ravel() if b.shape[1] <= 12]
    for method in ("spectral", "walk"):
        report = certify(source, bases, field="C", method=method, rng=1)
        assert [block.verdict for block in report.blocks] == [Verdict.CERTIFIED] * len(bases)


def test_every_block_of_the_wreath_product(wreath):
    bases = [basis(path.stem) for path in sorted(WREATH.glob("[0-9]*.mat"))]
    report = certify(wreath, bases, field="C", p=1e-3, method="walk", rng=1)
    assert [block.verdict for block in report.blocks] == [Verdict.CERTIFIED] * 10
    assert report.p <= 1e-3
    assert all(certify(wreath, [one], field="C", p=1e-3, method="walk", rng=1) for one in bases)


@pytest.mark.parametrize("names", [("3_3_1", "3_4_1"), ("6_5_1", "6_6_1")])
def test_merged_blocks_fail_the_irreducibility_test(wreath, names):
    (block,) = certify(wreath, [basis(*names)], field="C", p=1e-3, method="walk", rng=1).blocks
    assert block.verdict is Verdict.INCONCLUSIVE
    assert block.reason.startswith("irreducibility")
    assert block.evidence["estimate"] == pytest.approx(2, abs=0.4)


def test_the_list_is_too_short_for_the_default_p(wreath):
    report = certify(wreath, [basis("3_3_1")], field="C", method="walk", rng=1)
    assert report.verdict is Verdict.INCONCLUSIVE
    assert report.samples_needed > len(wreath)
