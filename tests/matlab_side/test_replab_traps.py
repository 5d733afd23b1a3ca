"""Things that RepLAB says, and that would give a wrong certificate if believed."""

import re

import numpy as np
import pytest

import irrepcert

pytestmark = pytest.mark.replab

TURN = "turn = @(t) [cos(t) -sin(t); sin(t) cos(t)];"
NO_REPRESENTATION = "irrepcert:input:notRepresentation the map is not a representation"


def test_images_that_are_no_homomorphism(run_octave):
    out = run_octave(
        TURN
        + """
        C5 = replab.C(5);
        rep = C5.repByImages('R', 2, 'images', {turn(2 * pi / 7)}, 'imagesErrorBound', 1e-16, 'isUnitary', true);
        out.claimed = rep.errorBound;
        out.order = failure(@() irrepcert.certify(rep, eye(2)));
        out.sampled = failure(@() irrepcert.certify(rep, eye(2), 'source', 'samples'));
        out.vouched = failure(@() irrepcert.certify(rep, eye(2), 'image_error', 1e-12));
        % Each image has the right order. Only a longer relation fails.
        S4 = replab.S(4);
        rep = S4.repByImages('R', 2, 'images', {turn(pi / 2), [1 0; 0 -1]}, 'imagesErrorBound', 1e-16);
        out.relation = failure(@() irrepcert.certify(rep, eye(2)));
        % A projective representation: every product is right up to its sign.
        K = replab.PermutationGroup.of([2 1 3 4], [1 2 4 3]);
        rep = K.repByImages('R', 2, 'images', {[0 1; 1 0], [1 0; 0 -1]}, 'imagesErrorBound', 1e-16);
        out.projective = failure(@() irrepcert.certify(rep, eye(2)));
    """
    )
    assert out.pop("claimed") < 1e-13
    assert all(text.startswith(NO_REPRESENTATION) for text in out.values()), out


def test_the_image_error_is_measured_not_read(run_octave):
    out = run_octave(
        TURN
        + """
        T = replab.T(1); rep = T.diagonalRep([9999991; 3]);
        r = irrepcert.certify(rep, {[1; 0], [0; 1]}, 'epsilon', 1e-12);
        out.torus = {rep.errorBound, r.assumptions.image_error, r.verdict};
        % The angle is off by 1e-7, though the image is orthogonal to rounding.
        C7 = replab.C(7); rep = C7.repByImages('R', 2, 'images', {turn(2 * pi / 7 + 1e-7)}, 'imagesErrorBound', 0);
        r = irrepcert.certify(kron(rep, rep), [1; 0; 0; 1]);
        out.noisy = {rep.errorBound, r.assumptions.image_error, r.verdict};
    """
    )
    for (claimed, measured, verdict), true in zip(out.values(), (1e-9, 1.2e-6), strict=True):
        assert claimed < 1e-14
        assert measured > true
        assert verdict == "inconclusive"


def test_is_unitary_is_not_believed_either_way(run_octave):
    out = run_octave(
        TURN
        + """
        C7 = replab.C(7); plain = C7.repByImages('R', 2, 'images', {turn(2 * pi / 7)}, 'imagesErrorBound', 1e-16);
        T = [1 3; 0 1]; sheared = T * turn(2 * pi / 7) / T;
        skew = C7.repByImages('R', 2, 'images', {sheared}, 'imagesErrorBound', 1e-15, 'isUnitary', true);
        a = irrepcert.certify(plain, eye(2)); b = irrepcert.certify(skew, eye(2));
        out.flags = [plain.isUnitary, skew.isUnitary]; out.found = [a.assumptions.unitary, b.assumptions.unitary];
        out.certified = [a.certified, b.certified];
    """
    )
    assert [list(values) for values in out.values()] == [[0, 1], [1, 0], [1, 1]]


def test_is_irreducible_is_not_believed(run_octave):
    out = run_octave("""
        G = replab.SO(2); a = G.definingRep('C'); S2 = replab.S(2); b = S2.indexRelabelingRep(2);
        out.flags = [a.isIrreducible, b.isIrreducible];
        r = irrepcert.certify(a.subRep(eye(2), 'projection', eye(2))); out.so2 = [r.verdict ' ' r.field];
        r = irrepcert.certify(b.subRep(eye(4), 'projection', eye(4))); out.s2 = r.verdict;
    """)
    assert list(out.pop("flags")) == [1, 1]
    # The images of SO(2) are real, and over ℝ they are irreducible: the field comes from the rep.
    assert out == {"so2": "refuted C", "s2": "refuted"}


def test_injections_need_not_be_orthonormal(run_octave):
    out = run_octave("""
        G = replab.S(4); rep = G.naturalRep; sub = rep.subRep([1 -1 0 0; 0 5 -5 0; 0 0 1 -1]');
        b = irrepcert.Blocks(sub); out.projector = b.projectors;
        r = irrepcert.certify(sub); out.verdict = r.verdict;
    """)
    assert out["verdict"] == "certified"
    np.testing.assert_allclose(out["projector"], np.eye(4) - 0.25, atol=1e-14)


def test_a_decomposition_is_no_source_for_its_own_blocks(run_octave):
    out = run_octave("""
        G = replab.S(3); rep = G.naturalRep; dec = rep.decomposition;
        out.source = failure(@() irrepcert.certify(irrepcert.Sampler(dec), irrepcert.Blocks(dec)));
        out.number = failure(@() irrepcert.certify(dec, 1e-6));
        r = irrepcert.certify(rep, dec); out.verdict = r.verdict;
    """)
    assert re.match("irrepcert:input:invalid .*Pass the rep", out["source"])
    assert re.match("irrepcert:option:name .*'epsilon', 1e-06", out["number"])
    assert out["verdict"] == "certified"


def test_help_survives_a_start_without_replabs_dependencies(run_octave):
    out = run_octave("irrepcert.engine.startReplab(replabRoot); out.text = evalc('help irrepcert.certify');")
    assert "CERTIFY" in out["text"]


def test_empty_components_are_passed_over(run_octave):
    out = run_octave("""
        G = replab.S(3); rep = G.naturalRep; dec = rep.decomposition;
        empty = replab.Isotypic.fromIrreps(rep, cell(1, 0), G.trivialRep('R', 1));
        r = irrepcert.certify(replab.Irreducible(rep, [{empty}, dec.components]));
        out.verdict = r.verdict; out.dimensions = [r.blocks.dimension];
    """)
    assert (out["verdict"], list(out["dimensions"])) == ("certified", [1, 2])


def test_a_torus_that_is_sampled_on_one_component_only(run_octave):
    out = run_octave("""
        T = replab.T(2); T = T.subgroupWith('u1^2 = 1'); rep = T.diagonalRep([1 0; 0 0]);
        out.alone = failure(@() irrepcert.certify(rep, [1; 1]));
        G = T.directProduct(replab.S(2)); out.inside = failure(@() irrepcert.certify(G.trivialRep('C', 1), 1));
    """)
    assert all(re.match("irrepcert:input:group .*2 connected components", text) for text in out.values())


def test_a_wrong_order_that_truncates_the_chain(run_octave):
    out = run_octave("""
        G = replab.PermutationGroup(12, {[2:12 1], [2 1 3:12]}, 'order', 2000); rep = G.trivialRep('R', 12);
        out.exact = failure(@() irrepcert.certify(rep, ones(12, 1)));
        out.sampled = failure(@() irrepcert.certify(rep, ones(12, 1), 'source', 'samples'));
        irrepcert.save('job.mat', rep, ones(12, 1));
    """)
    assert all(re.match("irrepcert:input:group .*'order'", text) for text in out.values()), out
    with pytest.raises(irrepcert.GroupError):
        irrepcert.load(run_octave.folder / "job.mat").certify()


@pytest.mark.replab
def test_an_error_inside_replab_is_called_replabs(run_octave):
    out = run_octave("""
        S = replab.S(3); G = S.subgroup({}); rep = G.naturalRep;
        out.errors = {failure(@() irrepcert.certify(rep)), failure(@() irrepcert.repair(rep)), ...
                      failure(@() irrepcert.save('job.mat', rep))};
        out.other = failure(@() irrepcert.internal.replab.guarded('testing', @() irrepcert.internal.replab.basisOf()));
        dec = irrepcert.decompose(rep, 'seed', 1); out.copies = dec.component(1).multiplicity;
    """)
    for message in out["errors"]:
        assert message.startswith("irrepcert:replab:failed RepLAB failed while computing rep.decomposition")
        assert "irrepcert.decompose(rep)" in message
    assert "RepLAB" not in out["other"]
    assert out["copies"] == 3
