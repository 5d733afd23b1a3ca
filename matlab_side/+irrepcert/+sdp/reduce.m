function reduced = reduce(varargin)
% REDUCE  Reduce a semidefinite program by its symmetry, for a solver of your own.
%
%   reduced = irrepcert.sdp.reduce(A, b, c, K, symmetry) takes the arguments of
%   irrepcert.sdp.solve, apart from 'solver', and returns an irrepcert.sdp.ReducedProgram.
%
%   Example, with SeDuMi:
%     reduced = irrepcert.sdp.reduce(A, b, c, K, rep);
%     [x, y] = sedumi(reduced.A, reduced.b, reduced.c, reduced.K);
%     [x, y] = reduced.lift(x, y);
%     bounds = irrepcert.sdp.verify(A, b, c, K, x, y)
%
%   See also irrepcert.sdp.ReducedProgram, irrepcert.sdp.solve, irrepcert.sdp.verify.

    [program, data] = irrepcert.internal.sdp.parseProgram(varargin, 0:1, struct());
    ask = irrepcert.internal.sdp.withSymmetry(program, data{:});
    reduced = irrepcert.sdp.ReducedProgram(ask('reduce', struct()), ask);
end
