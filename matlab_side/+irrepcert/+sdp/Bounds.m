classdef Bounds
% BOUNDS  Proved bounds on the optimum of a semidefinite program, from irrepcert.sdp.verify.
%
%   They hold for the program's own data, with rounding included. One that is not proved is infinite.
%
%   See also irrepcert.sdp.verify, irrepcert.sdp.SolvedProgram.

    properties (SetAccess = private)
        lower         % The optimum is at least this
        upper         % The optimum is at most this
        lower_reason  % Why the lower bound is infinite; empty if it is finite
        upper_reason  % The same for the upper bound
        infeasible    % 'primal' if a ray proves that no x is feasible, 'dual' if one proves that no y is; else []
    end

    properties (Access = private)
        text
    end

    methods

        function self = Bounds(reply)
            self.lower = reply.lower;
            self.upper = reply.upper;
            self.lower_reason = reply.lower_reason;
            self.upper_reason = reply.upper_reason;
            self.infeasible = reply.infeasible;
            self.text = reply.text;
        end

        function disp(self)
        % DISP  Prints the bounds.
            fprintf('%s\n', self.text);
        end

    end

end
