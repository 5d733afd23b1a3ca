"""Sparse reductions in Octave. The multiplicities come from character theory."""

import numpy as np
import pytest

import irrepcert
from conftest import ROOT

# The natural representation of S4 to the power k has the character 4^k, 2^k, 0, 1, 0 on the classes of sizes 1, 6, 3,
# 8, 6. These are the irreducible characters, in the order of their multiplicities.
CHARACTERS = np.array([[1, -1, 1, 1, -1], [1, 1, 1, 1, 1], [2, 0, 2, -1, 0], [3, -1, -1, 0, 1], [3, 1, -1, 0, -1]])


def multiplicities(k):
    return (CHARACTERS @ np.array([4**k, 6 * 2**k, 0, 8, 0]) // 24).tolist()


@pytest.mark.octave
def test_a_ring_of_sixteen_spins(run_octave):
    out = run_octave(
        """
        source(getenv('EXAMPLE')); r = reduction; out.energy = energy;
        V = r.sector(component); small = r.reduce(H, 'component', component);
        out.off = [norm(H * V - V * small, 'fro'), norm(small - blocks{component}, 'fro')];
        out.off(3) = norm(r.projection * r.basis - speye(n), 'fro');
        out.sparse = cellfun(@issparse, {V, small, r.basis, r.projection, r.bases{end}});
        out.counts = [numel(r.report.blocks), numel(r.bases), numel(r.sizes), sum(r.multiplicities)];
        out.entries = numel(r.report.entries); out.n = [sum([r.report.blocks.dimension]), sum(r.sizes)];
        none = r.reduce({sparse(n, n), 0 * H}, 'component', 1); out.zeros = [size(none{1}), nnz(none{2})];
        H(1, 2) = H(1, 2) + 1e-3; out.spoiled = failure(@() r.reduce(H, 'component', 1));
        out.range = {failure(@() r.sector(0)), failure(@() r.reduce(H, 'component', 23)), failure(@() r.sector(1.5))};
        listed = irrepcert.certify(irrepcert.Permutations(symmetries), r.bases, 'complete', true);
        out.listed = listed.certified;
        """,
        EXAMPLE=ROOT / "examples" / "heisenberg.m",
    )
    assert out["energy"] == pytest.approx(-7.142296360617, abs=1e-11)
    assert max(out["off"]) < 1e-10
    assert out["sparse"].all()
    assert len(set(out["counts"])) == 1
    assert out["entries"] < 200
    assert out["n"].tolist() == [12870, 12870]
    assert out["zeros"][0] == out["zeros"][1] > 100
    assert out["zeros"][2] == 0
    assert out["spoiled"].startswith("irrepcert:input:invalid X does not commute")
    assert set(out["range"]) == {"irrepcert:input:invalid component must be a whole number from 1 to 22."}
    assert out["listed"]


@pytest.mark.replab
def test_a_tensor_power_of_replabs(run_octave):
    out = run_octave("""
        G = replab.S(4); natural = G.naturalRep; rep = natural.tensorPower(8);
        r = irrepcert.decompose(rep); out.class = class(r); out.cached = rep.inCache('decomposition_double');
        out.multiplicities = r.multiplicities; r.save('power.mat');
        U = r.basis; row = find(U(:, 1), 1); U(row, 1) = U(row, 1) + 1e-3;
        report = irrepcert.certify(rep, U, 'sizes', r.sizes, 'complete', true);
        out.refuted = find(strcmp({report.blocks.verdict}, 'refuted'));
        G = replab.SU(2); spin = G.definingRep; out.continuous = failure(@() irrepcert.decompose(spin.tensorPower(15)));
    """)
    assert (out["class"], out["cached"], out["refuted"]) == ("irrepcert.Reduction", 0, 1)
    assert out["multiplicities"].tolist() == multiplicities(8)
    assert out["continuous"].startswith("irrepcert:input:limit")
    report = irrepcert.load(run_octave.folder / "power.mat").certify()
    assert report.decomposition.complete
    assert len(report.blocks) == sum(multiplicities(8))


@pytest.mark.replab
def test_small_reductions_are_sparse_when_asked(run_octave):
    out = run_octave("""
        G = replab.C(3); rep = G.naturalRep; T = [2 1 0; 0 1 3; 1 0 1.5]; X = sparse([2 3 1], 1:3, 1);
        r = irrepcert.decompose(rep, 'sparse', true, 'field', 'C'); r.save('cycle.mat');
        blocks = r.reduce(X); out.roots = full([blocks{:}]); dense = r.reduce(full(X));
        out.sparse = cellfun(@issparse, {blocks{1}, r.expand(blocks), dense{1}, r.expand(dense)});
        source = irrepcert.Generators({T * X / T}); X = T * X / T;
        for flag = [true, false]
            r = irrepcert.repair(source, {T * [1; 1; 1.0001]}, 'sparse', flag); V = r.sector(2);
            out.off(flag + 1) = norm(X * V - V * r.reduce(X, 'component', 2));
            out.off(flag + 3) = norm(r.projection * r.basis - eye(3), 1);
            out.kinds(flag + 1) = issparse(V) + issparse(r.projection);
        end
        out.flag = failure(@() irrepcert.decompose(source, 'sparse', 'yes'));
    """)
    np.testing.assert_allclose(sorted(np.angle(out["roots"])), np.array([-2, 0, 2]) * np.pi / 3, atol=1e-12)
    assert out["sparse"].tolist() == [1, 1, 0, 0]
    assert max(out["off"]) < 1e-10
    assert out["kinds"].tolist() == [0, 2]
    assert out["flag"] == "irrepcert:option:value sparse must be true or false."
    report = irrepcert.load(run_octave.folder / "cycle.mat").certify()
    assert (bool(report), report.field) == (True, "C")
