classdef Progress < handle
% PROGRESS  A line now and then, once a loop has taken two seconds.

    properties (Access = private)
        stage
        total
        done = 0
        started
        due = 2
    end

    methods

        function self = Progress(stage, total, enabled)
            self.stage = stage;
            self.total = total;
            self.started = tic();
            if ~enabled
                self.due = Inf;
            end
        end

        function step(self)
        % STEP  Count one item as done.
            self.done = self.done + 1;
            if toc(self.started) > self.due
                fprintf('irrepcert: %s: %d/%d\n', self.stage, self.done, self.total);
                self.due = toc(self.started) + 5;
                if irrepcert.internal.isOctave()
                    feval('fflush', 1);
                end
            end
        end

    end

end
