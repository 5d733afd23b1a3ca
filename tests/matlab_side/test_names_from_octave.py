"""Named components, the caller's matrices and forms, in Octave. The values come from representation theory."""

import numpy as np
import pytest

import irrepcert


@pytest.mark.octave
def test_characters_and_the_callers_matrices(run_octave):
    out = run_octave("""
        % S3 on three points. These whole-numbered matrices are its plane, and the sign does not occur.
        I = eye(3); images = {I(:, [2 1 3]), I(:, [2 3 1])}; plane = {[0 1; 1 0], [0 -1; 1 -1]};
        source = irrepcert.Generators(images); X = ones(3) + 2 * I;
        r = irrepcert.decompose(source); out.characters = r.characters; out.found = r.index([NaN -1]);
        out.none = failure(@() r.index([5 5])); out.other = failure(@() r.restrict(diag(1:3)));
        for flag = [false, true]
            r = irrepcert.decompose(source, 'like', {[-1 1], plane}, 'sparse', flag); B = r.bases{1};
            both = r.restrict(images, 'component', 2); blocks = r.reduce(X);
            off = [norm(both{1} - plane{1}), norm(both{2} - plane{2}), norm(images{2} * B - B * plane{2}, 1)];
            off = [off, norm(r.projection * r.basis - I, 1), norm(r.expand(blocks) - X, 1), abs([blocks{:}] - [2 5])];
            out.off(flag + 1) = max(off); out.counts(flag + 1, :) = [r.multiplicities, size(r.sector(1))];
        end
        r.save('like.mat'); out.claim = r.report.claims.name; out.absent = r.report.irreps(1).multiplicity;
        out.flat = failure(@() irrepcert.decompose(source, 'like', plane));
        out.reducible = failure(@() irrepcert.repair(source, {[1; 1; 1]}, 'like', {images}));
        r = irrepcert.decompose(irrepcert.Permutations([2 3 1]), 'field', 'C'); w = exp(2i * pi / 3);
        out.phase = r.restrict(images{2}, 'component', r.index(w)) - w;
    """)
    np.testing.assert_allclose(out["characters"], [[1, 1], [0, -1]], atol=1e-12)
    assert out["found"] == 2
    assert out["none"].startswith("irrepcert:input:invalid no component has")
    assert out["other"].startswith("irrepcert:input:invalid M is no image")
    assert max(*out["off"], abs(out["phase"])) < 1e-10
    assert out["counts"].tolist() == [[0, 1, 1, 3, 0]] * 2
    assert (out["claim"], out["absent"]) == ("like", 0)
    assert "like is a list of representations" in out["flat"]
    assert "reducible" in out["reducible"]
    assert irrepcert.load(run_octave.folder / "like.mat").certify()


@pytest.mark.octave
def test_forms_and_lie_algebras(run_octave):
    out = run_octave("""
        source = irrepcert.Generators({[1 0; 1 -1]}); X = [1 0.5; 0.5 0.5]; out.off = 0;
        for r = {irrepcert.decompose(source), irrepcert.repair(source, {[2; 1], [0; 7]})}
            blocks = r{1}.reduce(X, 'form', true);
            out.off = out.off + norm(r{1}.expand(blocks, 'form', true) - X) + r{1}.form_error;
            assert(all([blocks{:}] > 0));
        end
        out.refused = failure(@() r{1}.reduce(X));
        r = irrepcert.decompose(irrepcert.LieAlgebra({[0 -2 0; 1 0 -1; 0 2 0]})); out.quadratics = r.dimensions;

        % Eight spins 1/2 hold 14 singlets, and the ring's ground state is one.
        spin = {sparse([0 1; 1 0]) / 2, sparse([0 -1i; 1i 0]) / 2, sparse([1 0; 0 -1]) / 2}; S = {0, 0, 0}; H = 0;
        at = @(M, i) kron(kron(speye(2^(i - 1)), M), speye(2^(8 - i)));
        for a = 1:3
            for i = 1:8
                S{a} = sparse(S{a} + at(spin{a}, i)); H = sparse(H + at(spin{a}, i) * at(spin{a}, mod(i, 8) + 1));
            end
        end
        r = irrepcert.decompose(irrepcert.LieAlgebra(S), 'sparse', true); out.weights = r.highest_weights;
        small = r.reduce(H, 'component', r.index('highest_weight', 0));
        out.singlets = size(small, 1); out.energy = min(eig(full(small))) - min(eig(full(H)));
        out.triplet = sort(eig(r.restrict(S{1}, 'component', 2)));
    """)
    assert out["off"] < 1e-6
    assert "give 'form', true" in out["refused"]
    assert out["quadratics"].tolist() == [1, 2]
    assert (out["weights"].tolist(), out["singlets"]) == ([0, 2, 4, 6, 8], 14)
    np.testing.assert_allclose([out["energy"], *out["triplet"]], [0, -1, 0, 1], atol=1e-10)


@pytest.mark.replab
def test_replabs_representations_as_the_wanted_ones(run_octave):
    out = run_octave("""
        G = replab.S(4); rep = kron(G.naturalRep, G.naturalRep); standard = G.standardRep; g = [3 1 4 2];
        dec = irrepcert.decompose(rep, 'like', {G.signRep, standard});
        first = dec.component(1); last = first.irrep(first.multiplicity);
        out.counts = [dec.nComponents, first.multiplicity]; out.off = norm(last.image(g) - standard.image(g));
        again = irrepcert.certify(dec); out.again = again.certified;
        H = replab.C(4); out.other = failure(@() irrepcert.decompose(rep, 'like', {H.naturalRep}));
        % These matrices of a complex type are not in RepLAB's encoding.
        out.skewed = failure(@() irrepcert.decompose(H.naturalRep, 'like', {{[0 -2; 0.5 0]}}));
    """)
    assert (out["counts"].tolist(), out["again"]) == ([4, 3], 1)
    assert out["off"] < 1e-10
    assert out["other"].startswith("irrepcert:option:value like, representation 1 is a replab.Rep")
    assert "'like' in those encodings" in out["skewed"]
