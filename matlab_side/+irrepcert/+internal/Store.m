classdef Store < handle
% STORE  Named values that are made at their first use. The copies of an object that holds one share it.

    properties (Access = private)
        values = struct()
    end

    methods

        function keep(self, name, value)
        % KEEP  Hold this value.
            self.values.(name) = value;
        end

        function value = find(self, name, make)
        % FIND  The value of this name, which make() gives if there is none yet.
            if ~isfield(self.values, name)
                self.keep(name, make());
            end
            value = self.values.(name);
        end

    end

end
