"""Real RepLAB behind each kind of host. The expected blocks come from character theory."""

import os
import shutil

import numpy as np
import pytest
from engine_support import EXAMPLE, KINDS, dense, start, users_engine
from scipy.sparse import issparse

import irrepcert
from irrepcert import GroupError, HostError, ImageError

pytestmark = pytest.mark.replab
OLD_REPLAB = os.environ.get("REPLAB_090_PATH")


@pytest.fixture(scope="module", params=KINDS)
def host(request):
    with start(request.param, None, seed=1, timeout=120) as host:
        yield host


def dimensions(report):
    return sorted(block.dimension for block in report.blocks)


def check_the_example(host):
    host.run(EXAMPLE)
    report = host.certify("dec", epsilon=1e-9)
    assert (report.verdict, report.field, report.p, dimensions(report)) == ("certified", "R", 0, [1, 4])
    assert report.decomposition.complete
    pis = sorted(host.projectors("dec"), key=np.trace)
    np.testing.assert_allclose(pis, [np.full((5, 5), 0.2), np.eye(5) - 0.2], atol=1e-12)
    assert sorted(basis.shape for basis in host.bases("dec")) == [(5, 1), (5, 4)]
    sampled = irrepcert.certify(host.sampler("rep"), projectors=pis)
    assert (sampled.verdict, sampled.field, sampled.assumptions.source) == ("certified", "R", "haar")


def test_a_finite_group(host):
    check_the_example(host)
    assert issparse(host.sampler("rep")())


def test_generators_come_first_and_the_rest_only_if_needed(host):
    host.run("""
        t = pi - pi / 41; G = replab.C(41); turn = [cos(t) -sin(t) 0; sin(t) cos(t) 0; 0 0 1];
        rep = G.repByImages('R', 3, 'images', {turn}, 'imagesErrorBound', 1e-16);
    """)
    exact, tilted = host.certify("rep", np.eye(3), sizes=[2, 1]), host.certify("rep", np.array([1e-9, 0, 1]))
    assert (bool(exact), exact.assumptions.source, exact.assumptions.unproved) == (True, "generators", [])
    assert (bool(tilted), tilted.assumptions.source) == (True, "transversals")


def test_three_qubits_under_u2(host):
    host.run("U = replab.U(2); one = U.definingRep; rep = one.tensorPower(3); dec = rep.decomposition;")
    report = host.certify("dec", epsilon=1e-9)
    assert (report.verdict, report.field, dimensions(report)) == ("certified", "C", [2, 2, 4])
    draw, bases = host.sampler("rep"), host.bases("dec")
    assert irrepcert.certify(draw, projectors=host.projectors("dec"))
    assert irrepcert.certify(draw, [np.hstack(bases[:2])]).verdict == "refuted"


def test_the_options_of_certify(host):
    host.run(EXAMPLE + " part = dec.component(1);")
    assert host.certify("dec", source="samples").p > 0
    assert host.certify("dec", components="none").decomposition is None
    assert host.certify("dec", components=["a", "a"]).verdict == "refuted"
    assert host.certify("part")
    assert host.certify("part", complete=True).verdict == "refuted"
    assert host.certify("rep", np.ones(5), complete=True, rng=1).verdict == "refuted"
    assert not host.certify("dec", complete=False).options.complete
    assert host.certify("rep", "dec", field="C").field == "C"
    assert host.certify("rep").decomposition.complete


def test_a_complex_rep_with_real_images_is_not_taken_for_real(host):
    # The rotations by a third of a turn are irreducible over R, and split over C.
    host.run("G = replab.PermutationGroup.of([2 3 1]); overR = G.naturalRep; overC = overR.complexification;")
    plane = [np.array([[1.0, 0], [-1, 1], [0, -1]])]
    assert irrepcert.certify(host.sampler("overR"), plane)
    draw = host.sampler("overC")
    assert not dense(draw()).imag.any()
    for report in (
        host.certify("overC", plane),
        irrepcert.certify(draw, plane),
        irrepcert.certify(draw.__call__, plane),
    ):
        assert (report.verdict, report.field) == ("refuted", "C")


def test_dimension_one(host):
    host.run("G = replab.S(3); rep = G.signRep; dec = rep.decomposition;")
    draw = host.sampler("rep")
    assert {dense(image).item() for image in draw.draw(60)} == {1, -1}
    assert [pi.shape for pi in host.projectors("dec")] == [(1, 1)]
    assert host.certify("dec")
    assert irrepcert.certify(draw, host.bases("dec"))


@pytest.mark.parametrize(
    ("code", "error"),
    [
        ("T = replab.T(1); G = T.subgroupWith(2); rep = G.definingRep;", GroupError),
        (
            "G = replab.PermutationGroup.of([2 3 1]); "
            "rep = G.repByImages('R', 2, 'preimages', {[2 3 1]}, 'images', {[0 -1; 1 0]});",
            ImageError,
        ),
    ],
    ids=["a group that is sampled in part", "no homomorphism"],
)
def test_replabs_traps_are_refused(host, code, error):
    host.run(code + " whole = {eye(rep.dimension)};")
    with pytest.raises(error):
        host.sampler("rep")
    with pytest.raises(error):
        host.certify("rep", "whole")


def test_a_script_may_call_replab_init(host):
    host.run("clear all; evalc('replab_init'); G = replab.S(3); order = double(G.order);")
    assert host.get("order").item() == 6


@pytest.mark.parametrize("kind", KINDS)
def test_replab_starts_from_an_awkward_folder_and_only_once(kind, tmp_path, monkeypatch):
    root = tmp_path / "it's é $HOME (1)"
    shutil.copytree(os.environ["REPLAB_PATH"], root, ignore=shutil.ignore_patterns(".git", "sphinx", "tests"))
    monkeypatch.setenv("HOME", str(tmp_path))
    with users_engine(kind) as engine:
        with start(kind, f"~/{root.name}", engine=engine) as host:
            assert host.replab == root.resolve()
            host.run(EXAMPLE)
        with start(kind, None, engine=engine) as host:
            assert host.replab == root.resolve()
            assert host.certify("dec")
        with pytest.raises(HostError, match="already runs the RepLAB in"):
            start(kind, os.environ["REPLAB_PATH"], engine=engine)


if OLD_REPLAB:

    @pytest.mark.parametrize("kind", KINDS)
    def test_replab_090(kind):
        with start(kind, OLD_REPLAB, seed=1) as host:
            assert host.replab_version == "0.9.0"
            check_the_example(host)


def test_finding_and_repairing(host, tmp_path):
    host.run(EXAMPLE + "\nU = replab.SU(2); spins = kron(U.definingRep, U.definingRep);")
    same, spins = host.repair("dec"), host.decompose("spins")
    assert (bool(same), same.changes, sorted(same.dimensions), same.report.p) == (True, [], [1, 4], 0)
    assert host.repair("rep", np.ones(5)).dimensions == [1, 4]
    assert (bool(spins), spins.dimensions, spins.report.field) == (True, [1, 3], "C")
    spins.save(tmp_path / "job.mat")
    assert irrepcert.load(tmp_path / "job.mat").certify()


def test_a_large_tensor_power_stays_sparse(host):
    host.run("G = replab.S(3); natural = G.naturalRep; power = natural.tensorPower(10);")
    found = host.decompose("power")
    # The character is 3^10 at the identity, 1 at the three swaps and 0 elsewhere.
    assert found.multiplicities == [(3**10 - 3) // 6, (3**10 + 3) // 6, 3**10 // 3]
    assert (issparse(found.basis), found.report.assumptions.source) == (True, "generators")
    host.put("U", found.basis)
    assert host.certify("power", "U", sizes=found.bases.sizes, complete=True)
