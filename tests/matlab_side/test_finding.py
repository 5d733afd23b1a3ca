"""irrepcert.decompose and irrepcert.repair in Octave. The expected blocks come from character theory."""

import numpy as np
import pytest

import irrepcert

# facts(dec, rep) holds RepLAB's flags for each component, and the largest violation of what the object promises.
FACTS = """
function found = facts(dec, rep)
    g = rep.group.sample; M = rep.image(g);
    off = [norm(dec.projection * dec.injection - eye(rep.dimension))];
    off(2) = norm(dec.injection * dec.image(g) * dec.projection - M);
    found.rows = [];
    for i = 1:dec.nComponents
        first = dec.irrep(i, 1); small = first.image(g); one = eye(first.dimension); width = 1;
        for j = 1:dec.component(i).multiplicity
            off(end + 1) = norm(dec.component(i).irrep(j).image(g) - small);
        end
        off(end + 1) = first.isUnitary * norm(small' * small - one) + first.trivialDimension * norm(small - one);
        if ~isempty(first.divisionAlgebraName)
            algebra = replab.DivisionAlgebra(first.divisionAlgebraName);
            off(end + 1) = norm(algebra.project(small) - small);
            width = 2 + 2 * strcmp(first.divisionAlgebraName, 'H->R:rep');
        end
        copies = dec.component(i).multiplicity;
        found.rows(end + 1, :) = [first.dimension, copies, width, first.trivialDimension, first.isUnitary];
    end
    found.off = max(off); found.class = class(dec); found.field = dec.field;
end
function off = commutes(dec)
    X = dec.commutant.sample; M = dec.image(dec.group.sample);
    off = (norm(X * M - M * X) + norm(dec.commutant.project(X) - X)) / norm(X);
end
replab.Laws.nRuns(1);
"""


def rows(found, field):
    """(dimension, multiplicity, width of the encoding, trivial, unitary) of each component."""
    assert (found["class"], found["field"]) == ("replab.Irreducible", field)
    assert found["off"] < 1e-10
    return sorted(map(tuple, np.atleast_2d(found["rows"]).astype(int).tolist()))


@pytest.mark.replab
def test_replab_gets_its_own_object(run_octave):
    out = run_octave(
        FACTS
        + """
        G = replab.QuaternionGroup(); rep = G.regularRep;
        [dec, report] = irrepcert.decompose(rep, 'seed', 1);
        out.q8 = facts(dec, rep); out.p = report.p; out.commutes = commutes(dec);
        laws = dec.laws; out.laws = laws.checkSilent;
        data = dec.export; out.names = {data.components.divisionAlgebraName};
        again = irrepcert.certify(dec); out.again = again.certified;
        [same, ~, reduction] = irrepcert.repair(dec);
        out.same = isequal(same.injection, dec.injection) && isempty(reduction.changes);
        reduction.save('q8.mat');

        G = replab.C(3); T = [2 1 0; 0 1 3; 1 0 1.5]; nat = G.naturalRep;
        rep = G.repByImages('R', 3, 'images', {T * nat.image(G.generator(1)) / T});
        dec = irrepcert.repair(rep, {T * [1; 1; 1.0001]});
        out.skewed = facts(dec, rep); out.commutes(2) = commutes(dec);
        out.complexified = facts(irrepcert.decompose(rep, 'field', 'C'), rep);

        G = replab.S(3); rep = G.naturalRep;
        out.plain = facts(irrepcert.repair(rep, {[1; 1; 1], [1 0; -1 1; 0 -1]}), rep);

        G = replab.SU(2); rep = kron(G.definingRep, G.definingRep);
        out.spins = facts(irrepcert.decompose(rep, 'seed', 2), rep);
        out.field = failure(@() irrepcert.decompose(rep, 'field', 'R'));

        G = replab.SO(2); plane = G.definingRep; rep = plane.complexification;
        rep.cache('isIrreducible', true, 'overwrite');
        out.circle = facts(irrepcert.repair(rep, {eye(2)}, 'seed', 3), rep);
        [out.none, report] = irrepcert.decompose(rep, 'epsilon', 1e-19, 'seed', 4); out.verdict = report.verdict;
        """
    )
    assert rows(out["q8"], "R") == [(1, 1, 1, 0, 1)] * 3 + [(1, 1, 1, 1, 1), (4, 1, 4, 0, 1)]
    assert (out["p"], out["laws"], out["again"], out["same"], out["names"][-1]) == (0, 1, 1, 1, "H->R:rep")
    assert irrepcert.load(run_octave.folder / "q8.mat").certify().decomposition.complete
    assert max(out["commutes"]) < 1e-10
    assert rows(out["skewed"], "R") == [(1, 1, 1, 1, 1), (2, 1, 2, 0, 1)]
    assert rows(out["complexified"], "C") == [(1, 1, 1, 0, 1)] * 2 + [(1, 1, 1, 1, 1)]
    # These bases come back as they were, and the plane's is not orthonormal.
    assert rows(out["plain"], "R") == [(1, 1, 1, 1, 1), (2, 1, 1, 0, 0)]
    assert rows(out["spins"], "C") == [(1, 1, 1, 1, 1), (3, 1, 1, 0, 1)]
    assert rows(out["circle"], "C") == [(1, 1, 1, 0, 1)] * 2
    assert out["field"].startswith("irrepcert:option:value The rep is over C")
    assert (out["none"].size, out["verdict"]) == (0, "inconclusive")


@pytest.mark.octave
def test_other_sources_give_a_reduction(run_octave):
    out = run_octave(
        """
        T = [2 1 0; 0 1 3; 1 0 1.5]; I = eye(3); X = T * (I(:, [2 3 1]) + 2 * I) / T;
        source = irrepcert.Generators({T * I(:, [2 3 1]) / T});
        r = irrepcert.repair(source, {T * [1; 1; 1.0001]})
        out.shape = [r.dimensions, r.multiplicities, r.components, r.certified];
        out.types = r.types; out.changes = r.changes;
        both = r.reduce({X, speye(3)}); out.blocks = [both{1}{:}, both{2}{:}];
        out.off = [norm(r.expand(both{1}) - X), norm(r.projection * r.basis - I), r.error];
        out.refused = failure(@() r.reduce(diag(1:3)));
        averaged = r.reduce(T * diag(1:3) / T, 'average', true); out.averaged = [averaged{:}];
        r.save('generators.mat'); out.exists = failure(@() r.save('generators.mat'));

        samples = arrayfun(@(k) exp(2i * pi * rand()) * eye(2), 1:80, 'UniformOutput', false);
        r = irrepcert.decompose(irrepcert.Samples(samples)); r.save('samples.mat');
        out.phases = [r.dimensions, r.multiplicities, isempty(r.types{1})];
        short = irrepcert.Samples(samples(1:30));
        out.silent = failure(@() irrepcert.decompose(short));
        [r, report] = irrepcert.decompose(short); out.short = {class(r), report.verdict};
        out.blocks_given = failure(@() irrepcert.decompose(source, {I}));
        out.option = failure(@() irrepcert.repair(source, {I}, 'complete', true));
        """
    )
    assert out["shape"].tolist() == [1, 2, 1, 1, 1, 2, 1]
    assert (list(out["types"]), len(out["changes"])) == (["real", "complex"], 2)
    assert "3 = 1 x 1 + 1 x 2 (complex)" in run_octave.stdout
    np.testing.assert_allclose(
        [out["blocks"].real, abs(out["blocks"].imag)], [[3, 1.5, 1, 1], [0, 0.75**0.5, 0, 0]], atol=1e-12
    )
    np.testing.assert_allclose(out["averaged"], [2, 2])
    assert max(out["off"]) < 1e-8
    assert out["refused"].startswith("irrepcert:input:invalid X does not commute")
    assert "'average', true would reduce" in out["refused"]
    assert out["exists"].startswith("irrepcert:input:file")
    assert out["phases"].tolist() == [1, 2, 1]
    assert out["silent"].startswith("irrepcert:uncertified The blocks that were found are inconclusive")
    assert list(out["short"]) == ["irrepcert.Reduction", "inconclusive"]
    assert "takes no blocks" in out["blocks_given"]
    assert out["option"].startswith("irrepcert:option:unknown")
    generators, samples = (irrepcert.load(run_octave.folder / f"{name}.mat") for name in ("generators", "samples"))
    assert generators.certify().decomposition.complete
    assert samples.certify().decomposition.complete
    assert len(samples.source.sources[0]) == 80 - 16


@pytest.mark.replab
def test_replab_goes_on_with_the_certified_decomposition(run_octave):
    out = run_octave("""
        G = replab.S(3); rep = kron(G.naturalRep, G.naturalRep); X = rep.commutant.sample; X = X + X';
        before = replab.equivar(rep.commutant, 'value', X);
        before = replab.equivar(rep.commutant, 'blocks', before.blocks);
        rep.symmetricInvariant.decomposition;
        dec = irrepcert.decompose(rep, 'seed', 1);
        out.same = rep.decomposition == dec; out.off = norm(sdpvar(before) - X);
        for name = {'commutant', 'symmetricInvariant', 'hermitianInvariant'}
            space = rep.(name{1}); out.same(end + 1) = space.decomposition.repC == dec;
            after = replab.equivar(space, 'value', X); after = replab.equivar(space, 'blocks', after.blocks);
            out.off(end + 1) = norm(sdpvar(after) - X);
        end
        repaired = irrepcert.repair(rep, {ones(9, 1) + 1e-4 * eye(9, 1)}, 'seed', 1);
        out.same(end + 1) = rep.commutant.decomposition.repC == repaired;
        [~, report] = irrepcert.decompose(rep, 'epsilon', 1e-30, 'seed', 1);
        out.same(end + 1) = ~report.certified && rep.decomposition == repaired;
        overC = irrepcert.decompose(rep, 'field', 'C', 'seed', 1);
        out.same(end + 1) = rep.decomposition == repaired && overC.parent.decomposition == overC;
    """)
    assert out["same"].tolist() == [True] * 7
    assert out["off"].max() < 1e-10
