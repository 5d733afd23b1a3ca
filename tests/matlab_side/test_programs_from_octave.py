"""irrepcert.sdp in Octave. Each optimum is known in closed form."""

import pytest

from irrepcert import sdp

# The least 1 - t with t = y1 + y2, for y in the unit disc, with the fields that YALMIP exports. It is 1 - sqrt(2).
DISC = """
rows = [1 2 5 8 10 1 3 6 9 13 1]; columns = [1 1 1 1 1 2 2 2 2 2 3];
K = struct('f', 1, 'l', 2, 'c', 0, 'q', 3, 'r', 0, 'e', 0, 'p', 0, 's', 3, 'rank', 3, 'dualrank', 3, 'scomplex', []);
K.sos = struct('type', [], 'variables', [], 'weight', []); K.m = 0; K.schur_funs = [];
model = struct('A', sparse(rows, columns, [-1 1 -1 -1 -1 -1 1 -1 -1 -1 1], 15, 3), 'b', [0; 0; 1], 'K', K);
model.C = sparse([2 3 4 7 11 15], 1, [5 5 3 1 1 1]); model.pars = struct('fid', 1);
"""


def assert_encloses(ends, optimum):
    lower, upper = ends
    assert upper - 1e-6 < lower <= optimum <= upper


@pytest.mark.octave
def test_a_program_as_yalmip_exports_it(run_octave):
    out = run_octave(
        DISC
        + """
        result = irrepcert.sdp.solve(model, 'factor', -1, 'offset', 1)
        out.ends = [result.lower, result.upper]; out.y = result.y; out.order = result.reduced.order;
        again = irrepcert.sdp.verify(model.A, model.b, model.C, K, result.x, result.y);
        out.again = [again.lower, again.upper];
        half = irrepcert.sdp.verify(model, [], result.y); out.half = {half.upper, half.upper_reason};
        save('-v7', 'model.mat', 'model');
        model.K.rank = 1; out.rank = failure(@() irrepcert.sdp.solve(model));
        % Read as rows, this square A would fix x = [0; 1], with the value 5.
        square = struct('A', [1 1; 0 1], 'b', [1; 1], 'C', [1; 5], 'K', struct('l', 2), 'pars', []);
        square = irrepcert.sdp.solve(square, false); out.square = square.lower;
        """
    )
    assert_encloses(out["ends"], 1 - 2**0.5)
    assert_encloses(out["again"], 2**0.5)
    assert out["y"] == pytest.approx([0.5**0.5, 0.5**0.5, 2**0.5], abs=1e-4)
    assert out["order"] == 2
    assert "upper:    -0.41421" in run_octave.stdout
    assert list(out["half"]) == [float("inf"), "no x was given"]
    assert out["rank"].startswith("irrepcert:input:invalid K['rank'] is not supported")
    assert 1 - 1e-6 < out["square"] <= 1
    assert sdp.load(run_octave.folder / "model.mat").K == {"f": 1, "l": 2, "q": (3,), "s": (3,)}


@pytest.mark.replab
def test_a_continuous_symmetry_and_a_solver_of_ones_own(run_octave):
    out = run_octave("""
        % The swap of two copies of R^3 has the least eigenvalue -1. It commutes with O(3), which has three blocks.
        G = replab.O(3); rep = kron(G.definingRep, G.definingRep);
        I = eye(9); swap = I(:, reshape(reshape(1:9, 3, 3)', 1, [])); program = {I(:)', 1, swap(:), struct('s', 9)};
        reduced = irrepcert.sdp.reduce(program{:}, rep); out.linear = [reduced.K.l, numel(reduced.K.s)];
        small = irrepcert.sdp.solve(reduced.A, reduced.b, reduced.c, reduced.K, false);
        [x, y] = reduced.lift(small.x, small.y);
        bounds = irrepcert.sdp.verify(program{:}, x, y); out.ends = [bounds.lower, bounds.upper];
        none = irrepcert.sdp.solve(program{1}, -1, program{3:4}, rep); out.infeasible = none.infeasible;
        out.false = failure(@() irrepcert.sdp.solve(program{:}, {swap, I(:, [2 1 3:9])}));
        out.short = failure(@() reduced.lift([1 2], []));
        out.few = failure(@() irrepcert.sdp.verify(program{:}, x));
        out.file = failure(@() irrepcert.sdp.solve('program.mat'));
    """)
    assert out["linear"].tolist() == [3, 0]
    assert_encloses(out["ends"], -1)
    assert out["infeasible"] == "primal"
    assert out["false"].startswith("irrepcert:input:invalid symmetry: generator 2")
    assert "x has 2 entries" in out["short"]
    assert "x and y" in out["few"]
    assert "irrepcert sdp FILE" in out["file"]
