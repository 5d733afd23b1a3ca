classdef Reduction
% REDUCTION  A complete decomposition with its proof, from irrepcert.decompose or irrepcert.repair.
%
%   r.report           The irrepcert.Report on the blocks. Test r.certified: in Octave,
%                      "if r" is false for every object.
%   r.dimensions, r.multiplicities, r.types
%                      One for each component. A type is 'real', 'complex' or
%                      'quaternionic', and [] over C.
%   r.basis            B, all bases side by side, and r.projection its inverse.
%   r.sizes            For each block its number of columns, and r.components its label.
%   r.bases            B cut into a cell array, with a basis for each block.
%   r.sparse           Whether these matrices are sparse. They are then made at their first use.
%   r.changes          What irrepcert.repair did, in sentences.
%   r.reduce(X)        The small blocks of an invariant X, in a cell array.
%   r.reduce(X, 'component', i)
%                      The block of one component.
%   r.sector(i)        The matrix V with X * V = V * r.reduce(X, 'component', i).
%   r.expand(blocks)   The invariant matrix with these blocks.
%   r.error            Reducing X drops at most r.error * norm(X).
%   r.save(file)       Writes a job file, which "irrepcert certify" proves again.
%
%   Components count from 1 here, in the order of r.dimensions. In Python they count from 0.
%
%   See also irrepcert.decompose, irrepcert.repair.

    properties (SetAccess = private)
        report          % The irrepcert.Report
        certified       % True only if the report is
        sizes           % For each block, its dimension
        components      % A label for each block
        dimensions      % For each component, the dimension of a block
        multiplicities  % For each component, the number of blocks
        types           % Cell array with each component's type
        changes         % Cell array of sentences
        error           % Inf if no bound is proved
        sparse          % Whether the basis, the sectors and the blocks of sparse matrices are sparse
    end

    properties (Dependent)
        bases           % Cell array with an n x d basis for each block
        basis           % n x n
        projection      % n x n
    end

    properties (Access = private)
        made     % A map with those of bases, basis and projection that exist so far
        summary
        held     % What the backend needs to restore the reduction
        saving   % The arguments of irrepcert.save, beside the blocks
    end

    methods

        function self = Reduction(reply, source, options)
            self.report = irrepcert.Report(reply);
            self.certified = strcmp(reply.report.verdict, 'certified');
            for name = reshape(fieldnames(reply.attributes), 1, [])
                self.(name{1}) = reply.attributes.(name{1});
            end
            sizes = cellfun(@(block) block.dimension, reply.report.blocks);
            self.sizes = sizes(reply.entry);
            self.summary = reply.summary;
            own = struct('name', 'use', 'error', self.error, 'sparse', self.sparse, 'json', reply.json);
            self.held = irrepcert.internal.args.merged(reply.held, own);
            self.made = irrepcert.internal.Store();
            if ~self.sparse
                self.made.keep('basis', reply.basis);
                self.made.keep('inverse', reply.projection);
                if isempty(self.held.state)
                    self.held.state = [{reply.basis}, repmat({reply.projection}, 1, double(~isempty(reply.projection)))];
                end
            end
            if isstruct(source) && ~isempty(reply.kept)
                % The samples that found the blocks must not prove them.
                samples = irrepcert.internal.args.asList(source.samples, 'samples');
                source.samples = samples(reply.kept);
            end
            self.saving = {source, 'image_error', options.image_error, 'source', options.source, ...
                           'progress', options.progress, 'samples', max(160, reply.report.assumptions.images + 64)};
        end

        function matrix = get.basis(self)
            matrix = self.made.find('basis', @() ask(self, 'basis'));
        end

        function list = get.bases(self)
            list = self.made.find('bases', @() mat2cell(self.basis, self.report.dimension, self.sizes));
        end

        function matrix = get.projection(self)
            matrix = self.made.find('inverse', @() ask(self, 'projection'));
            if isempty(matrix)
                matrix = self.basis';
            end
        end

        function blocks = reduce(self, X, varargin)
        % REDUCE  The small blocks of a matrix that commutes with the representation, one for each component.
        %
        %   X may be sparse, and in a sparse reduction its blocks then are. A cell array or an n x n x r array gives
        %   a cell array of results, in one call of the backend. The options are:
        %
        %     'component'  Give only this component's block. Components count from 1.
        %     'average'    Reduce the average of X over the group (false). Unless X is invariant, that is another matrix.
            if nargin < 2
                refuse('irrepcert:input:invalid', 'reduce needs a matrix.');
            end
            options = irrepcert.internal.args.parseOptions(varargin, struct('average', false, 'component', []));
            options.average = irrepcert.internal.args.checkFlag(options.average, 'average');
            if ~isempty(options.component)
                options.component = checkedComponent(options.component, numel(self.dimensions));
            end
            blocks = ask(self, 'reduce', options, X, 'X');
        end

        function V = sector(self, component)
        % SECTOR  The matrix V with X * V = V * Xi for every invariant X, where Xi is the block of this component.
        %
        %   If v is an eigenvector of Xi, then V * v is one of X. For an orthonormal basis Xi = V' * X * V, which needs
        %   only products with X. Components count from 1.
            if nargin < 2
                refuse('irrepcert:input:invalid', 'sector needs the number of a component.');
            end
            V = ask(self, 'sector', struct('component', checkedComponent(component, numel(self.dimensions))));
        end

        function X = expand(self, blocks)
        % EXPAND  The invariant matrix with these blocks, one for each component: the inverse of reduce.
            if nargin < 2 || ~iscell(blocks)
                refuse('irrepcert:input:invalid', 'expand needs a cell array, with a block for each component.');
            end
            X = ask(self, 'expand', struct(), blocks, 'blocks');
        end

        function save(self, file, varargin)
        % SAVE  Write a job file. One that exists is replaced only with 'overwrite', true.
            if nargin < 2 || ~irrepcert.internal.args.isText(file)
                refuse('irrepcert:input:invalid', 'save needs the name of the file to write.');
            end
            options = irrepcert.internal.args.parseOptions(varargin, struct('overwrite', false));
            if ~irrepcert.internal.args.checkFlag(options.overwrite, 'overwrite') && isfile(char(file))
                refuse('irrepcert:input:file', ['Will not write ' char(file) ': it exists. Pass ''overwrite'', true to replace it.']);
            end
            given = [self.saving(1), {self}, self.saving(2:end)];
            irrepcert.save(file, given{:});
        end

        function answer = logical(self)
        % LOGICAL  True only if the report is certified.
            answer = self.certified;
        end

        function answer = not(self)
        % NOT  True unless the report is certified.
            answer = ~self.certified;
        end

        function disp(self)
        % DISP  Prints the verdict, the components and the changes.
            fprintf('%s\n', self.summary);
        end

    end

    methods (Access = private)

        function result = ask(self, member, options, matrices, name)
        % A property of Python's Reduction, or what its method returns. Errors call the matrices, if any, by this name.
            task = self.held;
            task.member = member;
            if nargin > 2
                task.options = options;
            end
            if nargin > 3 && iscell(matrices) && isempty(matrices)
                task.several = {};
            elseif nargin > 3 && (iscell(matrices) || ndims(matrices) == 3)
                task.several = irrepcert.internal.args.asList(matrices, name, self.sparse);
            elseif nargin > 3
                task.one = irrepcert.internal.args.asList(matrices, name, self.sparse);
            end
            reply = irrepcert.internal.backend.answerTask(task);
            result = reply.result;
        end

    end

end

function component = checkedComponent(component, count)
    if ~(isnumeric(component) && isscalar(component) && any(component == 1:count))
        refuse('irrepcert:input:invalid', sprintf('component must be a whole number from 1 to %d.', count));
    end
    component = full(double(component));
end

function refuse(identifier, message)
% In the methods, the name "error" is also that of a property.
    error(identifier, '%s', message);
end
