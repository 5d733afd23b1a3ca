classdef ReducedProgram
% REDUCEDPROGRAM  A small semidefinite program with the optimum of a larger one, from irrepcert.sdp.reduce.
%
%   reduced.A, reduced.b, reduced.c and reduced.K are in SeDuMi's form, and reduced.lift takes their
%   solutions back. Nothing here is proved: irrepcert.sdp.verify does that for the lifted solutions.
%
%   See also irrepcert.sdp.reduce, irrepcert.sdp.verify.

    properties (SetAccess = private)
        A            % Sparse, with a row for each constraint
        b            % A column
        c            % A column
        K            % Struct with the fields f, l, q and s
        nonnegative  % Whether X >= 0 must still be added. Where a symmetry was used, it is part of A and K
        order        % The order of the group: 1 for no symmetry, [] if it is infinite or not known, text above 2^53
        note         % Why no symmetry was used; empty if one was, or if there is none
    end

    properties (Access = private)
        text
        fingerprint  % By which the backend, which reduces the program again for each lift, knows this small one
        ask
    end

    methods

        function self = ReducedProgram(reply, ask)
            for name = reshape(fieldnames(reply), 1, [])
                self.(name{1}) = reply.(name{1});
            end
            self.ask = ask;
        end

        function [x, y] = lift(self, x, y, varargin)
        % LIFT  The original program's x and y for those of the small one. They have the same values c'*x and b'*y.
        %
        %   [x, y] = reduced.lift(x, y) takes [] for one that is missing. Add 'ray', true if y is a proof of
        %   infeasibility, and not a solution. Each call takes as long as reducing did.
            if nargin < 2
                error('irrepcert:input:invalid', 'lift needs the small program''s x and y.');
            elseif nargin < 3
                y = [];
            end
            options = irrepcert.internal.args.parseOptions(varargin, struct('ray', false));
            given = irrepcert.internal.sdp.points(x, y);
            given.ray = irrepcert.internal.args.checkFlag(options.ray, 'ray');
            given.fingerprint = self.fingerprint;
            backend = self.ask;
            reply = backend('lift', given);
            x = reply.x;
            y = reply.y;
        end

        function disp(self)
        % DISP  Prints the sizes before and after, and the group's order.
            fprintf('%s\n', self.text);
        end

    end

end
