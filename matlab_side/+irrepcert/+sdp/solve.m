function result = solve(varargin)
% SOLVE  Reduce a semidefinite program by its symmetry, solve it, and prove bounds on its optimum.
%
%   result = irrepcert.sdp.solve(A, b, c, K) takes SeDuMi's form: the least c'*x with
%   A*x = b and x in the cone K, whose dual is the largest b'*y with c - A'*y in the
%   dual cone. K may have the fields f, l, q and s. A may be transposed, unless it is
%   square. The signed permutations that preserve the program are looked for.
%
%   result = irrepcert.sdp.solve(model) takes them in one struct, such as YALMIP's
%   model = export(constraints, objective, sdpsettings('solver', 'sedumi')). Then y holds
%   YALMIP's variables, and b'*y is minus the objective, without its constant term.
%
%   result = irrepcert.sdp.solve(..., symmetry) uses this symmetry instead: a replab.Rep,
%   any other source of irrepcert.certify, a cell array of generators, or false for none.
%   An image R sends X to R*X*R', where X is the program's matrices along one diagonal.
%   One that does not preserve the program is an error.
%
%   result = irrepcert.sdp.solve(..., name, value, ...) sets options:
%
%     'nonnegative'       The entries of the matrices are also at least 0 (false).
%     'factor', 'offset'  Bound factor * c'*x + offset instead (1 and 0). For the objective
%                         that YALMIP minimises, they are -1 and its constant term.
%     'solver'            The name of a solver of the backend (the best that is installed).
%
%   result.lower and result.upper are proved against A, b, c and K, so they rest neither on
%   the symmetry nor on the solver. irrepcert.setup('sdp', true) installs a solver.
%
%   Example, the largest X(1, 2) + X(2, 1) of a positive semidefinite X with ones on its diagonal:
%     result = irrepcert.sdp.solve([1 0 0 0; 0 0 0 1], [1; 1], -[0; 1; 1; 0], struct('s', 2), 'factor', -1)
%
%   See also irrepcert.sdp.SolvedProgram, irrepcert.sdp.reduce, irrepcert.sdp.verify.

    [program, data, options] = irrepcert.internal.sdp.parseProgram(varargin, 0:1, struct('solver', []));
    ask = irrepcert.internal.sdp.withSymmetry(program, data{:});
    result = irrepcert.sdp.SolvedProgram(ask('solve', options), ask);
end
