classdef Reduction
% REDUCTION  A complete decomposition with its proof, from irrepcert.decompose or irrepcert.repair.
%
%   r.report           The irrepcert.Report on the blocks. Test r.certified: in Octave,
%                      "if r" is false for every object.
%   r.dimensions, r.multiplicities, r.types
%                      One for each component. A type is 'real', 'complex' or
%                      'quaternionic', and [] over C.
%   r.characters, r.highest_weights, r.charges
%                      A row for each component, or []. They name it, and are not proved.
%   r.index(characters)
%                      The number of the component that has them.
%   r.restrict(M)      The d x d matrix that an image M has in each component.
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
        characters      % A row for each component: the traces of the generators, or of a Lie algebra's discrete images
        highest_weights % For a Lie algebra, a row for each component: its Dynkin labels, 2j for spin j
        charges         % For a Lie algebra with a centre, a row for each component: each matrix's value there
        changes         % Cell array of sentences
        error           % Inf if no bound is proved
        sparse          % Whether the basis, the sectors and the blocks of sparse matrices are sparse
    end

    properties (Dependent)
        bases           % Cell array with an n x d basis for each block
        basis           % n x n
        projection      % n x n
        form_error      % The bound that replaces error for reduce(X, 'form', true)
    end

    properties (Access = private)
        made     % A store with the dependent properties that were used so far
        summary
        held     % What the backend needs to restore the reduction
        saving   % The arguments of irrepcert.save, beside the blocks
    end

    methods

        function self = Reduction(reply, source, options)
            self.report = irrepcert.Report(reply);
            self.certified = self.report.certified;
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
                    % The backend left out a state that is only the basis, and its inverse unless that is the adjoint.
                    state = {reply.basis, reply.projection};
                    self.held.state = state(~cellfun(@isempty, state));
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

        function bound = get.form_error(self)
            bound = self.made.find('form_error', @() ask(self, 'form_error'));
        end

        function component = index(self, varargin)
        % INDEX  The number, from 1, of the one component that has these numbers, to three decimals. NaN fits anything.
        %
        %   r.index(characters) takes a trace for each generator. The options 'highest_weight' and 'charges' go
        %   with it, or replace it.
            if ~isempty(varargin) && isnumeric(varargin{1})
                varargin = [{'characters'}, varargin];
            end
            options = irrepcert.internal.args.parseOptions(varargin, struct('characters', [], 'highest_weight', [], 'charges', []));
            for name = reshape(fieldnames(options), 1, [])
                options.(name{1}) = irrepcert.internal.args.asMatrix(options.(name{1}), name{1});
            end
            component = ask(self, 'index', options) + 1;
        end

        function blocks = reduce(self, X, varargin)
        % REDUCE  The small blocks of a matrix that commutes with the representation, one for each component.
        %
        %   X may be sparse, and in a sparse reduction its blocks then are. A cell array or an n x n x r array gives
        %   a cell array of results, in one call of the backend. The options are:
        %
        %     'component'  Give only this component's block. Components count from 1.
        %     'average'    Reduce the average of X over the group (false). Unless X is invariant, that is another matrix.
        %     'form'       X has R * X * R' = X for each image R instead, as a moment matrix has (false). The blocks then
        %                  have, within r.form_error * norm(X), the eigenvalues of a matrix with X's inertia.
            if nargin < 2
                refuse('irrepcert:input:invalid', 'reduce needs a matrix.');
            end
            blocks = ask(self, 'reduce', parsed(self, varargin, {'average', 'component', 'form'}), X, 'X');
        end

        function matrices = restrict(self, M, varargin)
        % RESTRICT  The d x d matrix that M has on every copy of a component, in a cell array with one for each component.
        %
        %   M is an image, a matrix of the Lie algebra, or a combination of products of these. Several go in a cell
        %   array, as for reduce. With 'component', i only that component's matrix is given. Components count from 1.
            if nargin < 2
                refuse('irrepcert:input:invalid', 'restrict needs a matrix.');
            end
            matrices = ask(self, 'restrict', parsed(self, varargin, {'component'}), M, 'M');
        end

        function V = sector(self, component)
        % SECTOR  The matrix V with X * V = V * Xi for every invariant X, where Xi is the block of this component.
        %
        %   If v is an eigenvector of Xi, then V * v is one of X. For an orthonormal basis Xi = V' * X * V, which needs
        %   only products with X. Components count from 1.
            if nargin < 2 || isempty(component)
                refuse('irrepcert:input:invalid', 'sector needs the number of a component.');
            end
            V = ask(self, 'sector', parsed(self, {'component', component}, {'component'}));
        end

        function X = expand(self, blocks, varargin)
        % EXPAND  The invariant matrix with these blocks, one for each component: the inverse of reduce.
        %
        %   With 'form', true it is the invariant form with these blocks.
            if nargin < 2 || ~iscell(blocks)
                refuse('irrepcert:input:invalid', 'expand needs a cell array, with a block for each component.');
            end
            X = ask(self, 'expand', parsed(self, varargin, {'form'}), blocks, 'blocks');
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

        function options = parsed(self, pairs, names)
        % The options of a method. 'component' is the number of one, and any other is a flag.
            options = irrepcert.internal.args.parseOptions(pairs, cell2struct(cell(size(names)), names, 2));
            count = numel(self.dimensions);
            for name = names
                value = options.(name{1});
                if isempty(value)
                    continue
                elseif ~strcmp(name{1}, 'component')
                    options.(name{1}) = irrepcert.internal.args.checkFlag(value, name{1});
                elseif isnumeric(value) && isscalar(value) && any(value == 1:count)
                    options.component = double(value);
                else
                    refuse('irrepcert:input:invalid', sprintf('component must be a whole number from 1 to %d.', count));
                end
            end
        end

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

function refuse(identifier, message)
% In the methods, the name "error" is also that of a property.
    error(identifier, '%s', message);
end
