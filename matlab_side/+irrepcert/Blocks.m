classdef Blocks
% BLOCKS  The blocks of a RepLAB decomposition, as plain arrays.
%
%   b = irrepcert.Blocks(x) takes a replab.Irreducible, replab.Isotypic or
%   replab.SubRep, or a cell array of those with one parent.
%
%   b.bases       A 1 x m cell array of n x d bases, in the parent's coordinates.
%   b.projectors  An n x n x m array of the orthogonal projectors on them.
%   b.components  A 1 x m row of component labels. A bare SubRep has its own.
%   b.dimensions  A 1 x m row of the blocks' dimensions.
%   b.rep         The parent representation, and b.field its field.
%   b.labelled    Whether the labels are a claim: there is no bare SubRep.
%   b.complete    Whether the blocks claim to fill the space: x is an Irreducible.
%   b.claims      What else x claims, as a struct of job-file variables: its
%                 projections, encodings and indicators, and harmonised copies.
%
%   See also irrepcert.certify.

    properties (SetAccess = private)
        bases = {}       % 1 x m cell array of n x d matrices
        components = []  % 1 x m labels, from 1
        dimensions = []  % 1 x m
        rep = []         % The parent replab.Rep
        field = ''       % 'R' or 'C'
        labelled = true  % Whether the labels claim anything
        complete = false % Whether the blocks claim to fill the space
        claims = []      % Struct of job-file variables
    end

    properties (Dependent)
        projectors       % n x n x m, computed on each use
    end

    methods

        function self = Blocks(x)
            if nargin < 1 || isempty(x)
                error('irrepcert:input:invalid', 'There are no blocks.');
            end
            self.complete = isa(x, 'replab.Irreducible');
            if ~iscell(x)
                x = {x};
            end
            parts = {};
            for i = 1:numel(x)
                if ~isa(x{i}, 'replab.SubRep')
                    error('irrepcert:input:invalid', ['Blocks come from a replab.Irreducible, Isotypic or SubRep, ' ...
                                                      'not a %s. For a rep, pass rep.decomposition.'], class(x{i}));
                elseif i > 1 && ~(x{i}.parent == x{1}.parent)
                    error('irrepcert:input:invalid', 'Entry %d has another parent representation than the first.', i);
                elseif isa(x{i}, 'replab.Irreducible')
                    parts = [parts, reshape(x{i}.components, 1, [])];
                else
                    parts{end + 1} = x{i};
                end
            end
            self.rep = x{1}.parent;
            self.field = self.rep.field;
            for label = 1:numel(parts)
                irreps = parts(label);
                if isa(parts{label}, 'replab.Isotypic')
                    irreps = parts{label}.irreps;
                else
                    self.labelled = false;
                end
                for j = 1:numel(irreps)
                    self.bases{end + 1} = irrepcert.internal.replab.basisOf(irreps{j});
                    self.components(end + 1) = label;
                end
            end
            if isempty(self.bases)
                error('irrepcert:input:invalid', 'There are no blocks: every component is empty.');
            end
            self.dimensions = cellfun(@(basis) size(basis, 2), self.bases);
            whole = [];
            if numel(x) == 1 && isa(x{1}, 'replab.Irreducible')
                whole = x{1};
            end
            read = @() irrepcert.internal.replab.claimsOf(parts, whole);
            self.claims = irrepcert.internal.replab.guarded('giving the projections and types of its blocks', read);
        end

        function stack = get.projectors(self)
            n = size(self.bases{1}, 1);
            stack = zeros(n, n, numel(self.bases));
            for j = 1:numel(self.bases)
                [q, ~] = qr(self.bases{j}, 0);
                stack(:, :, j) = q * q';
            end
        end

        function disp(self)
        % DISP  Says how many blocks there are, and how large.
            fprintf('  irrepcert.Blocks: %d over %s, of dimensions %s\n', numel(self.bases), self.field, ...
                    mat2str(self.dimensions));
        end

    end

end
