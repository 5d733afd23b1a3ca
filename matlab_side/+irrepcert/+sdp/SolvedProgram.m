classdef SolvedProgram < irrepcert.sdp.Bounds
% SOLVEDPROGRAM  The result of irrepcert.sdp.solve: an irrepcert.sdp.Bounds, with the solutions that they come from.
%
%   result.lower and result.upper enclose the optimum. One that is not proved is infinite, and
%   result.lower_reason or result.upper_reason says why.
%
%   See also irrepcert.sdp.solve, irrepcert.sdp.Bounds.

    properties (SetAccess = private)
        x        % A solution of the original program, or a ray; [] if there is none
        y        % The same for its dual
        reduced  % The irrepcert.sdp.ReducedProgram that was solved
        solver   % The name of the solver
    end

    methods

        function self = SolvedProgram(reply, ask)
            self = self@irrepcert.sdp.Bounds(reply);
            self.x = reply.x;
            self.y = reply.y;
            self.reduced = irrepcert.sdp.ReducedProgram(reply.reduced, ask);
            self.solver = reply.solver;
        end

    end

end
