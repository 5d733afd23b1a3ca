function bounds = verify(varargin)
% VERIFY  Prove bounds on the optimum of a semidefinite program, from any solver's solutions.
%
%   bounds = irrepcert.sdp.verify(A, b, c, K, x, y) and irrepcert.sdp.verify(model, x, y)
%   take the program as irrepcert.sdp.solve does, with its options 'nonnegative', 'factor'
%   and 'offset', and return an irrepcert.sdp.Bounds. No solver is needed.
%
%   x and y are approximate solutions of the program and of its dual, or rays. Each gives
%   one of the bounds, and may be []. With 'nonnegative', y may go on with the multipliers
%   of X >= 0, laid out like the matrices in x.
%
%   See also irrepcert.sdp.Bounds, irrepcert.sdp.solve, irrepcert.sdp.reduce.

    [program, data] = irrepcert.internal.sdp.parseProgram(varargin, 2, struct());
    ask = irrepcert.internal.sdp.withSymmetry(program);
    bounds = irrepcert.sdp.Bounds(ask('verify', irrepcert.internal.sdp.points(data{:})));
end
