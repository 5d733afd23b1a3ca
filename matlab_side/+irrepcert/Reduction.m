classdef Reduction
% REDUCTION  A complete decomposition with its proof, from irrepcert.decompose or irrepcert.repair.
%
%   r.report           The irrepcert.Report on the blocks. Test r.certified: in Octave,
%                      "if r" is false for every object.
%   r.bases            A basis for each block, and r.components a label, as
%                      irrepcert.certify takes them.
%   r.dimensions, r.multiplicities, r.types
%                      One for each component. A type is 'real', 'complex' or
%                      'quaternionic', and [] over C.
%   r.basis            B, all bases side by side, and r.projection its inverse.
%   r.changes          What irrepcert.repair did, in sentences.
%   r.reduce(X)        The small blocks of an invariant X, in a cell array.
%   r.expand(blocks)   The invariant matrix with these blocks.
%   r.error            Reducing X drops at most r.error * norm(X).
%   r.save(file)       Writes a job file, which "irrepcert certify" proves again.
%
%   See also irrepcert.decompose, irrepcert.repair.

    properties (SetAccess = private)
        report          % The irrepcert.Report
        certified       % True only if the report is
        bases           % Cell array with an n x d basis for each block
        components      % A label for each block
        dimensions      % For each component, the dimension of a block
        multiplicities  % For each component, the number of blocks
        types           % Cell array with each component's type
        changes         % Cell array of sentences
        error           % Inf if no bound is proved
    end

    properties (Dependent)
        basis           % n x n
        projection      % n x n
    end

    properties (Access = private)
        inverse  % The projection, or [] if the basis is orthonormal
        state    % For a monomial group, what the backend reduces with in place of the basis
        summary
        layout   % What the backend needs to restore the reduction, beside the maps
        saving   % The arguments of irrepcert.save, beside the blocks
    end

    methods

        function self = Reduction(reply, source, options)
            self.report = irrepcert.Report(reply);
            self.certified = strcmp(reply.report.verdict, 'certified');
            self.bases = mat2cell(reply.basis, size(reply.basis, 1), reply.sizes);
            for name = {'components', 'dimensions', 'multiplicities', 'types', 'changes', 'error', 'summary', 'state'}
                self.(name{1}) = reply.(name{1});
            end
            self.inverse = reply.projection;
            self.layout = struct('sizes', reply.sizes, 'numbers', reply.numbers, 'widths', reply.widths, ...
                                 'error', reply.error, 'json', reply.json);
            if isstruct(source) && ~isempty(reply.kept)
                % The samples that found the blocks must not prove them.
                samples = irrepcert.internal.args.asList(source.samples, 'samples');
                source.samples = samples(reply.kept);
            end
            self.saving = {source, 'field', reply.report.field, 'image_error', options.image_error, ...
                           'source', options.source, 'progress', options.progress, ...
                           'samples', max(160, reply.report.assumptions.images + 64)};
        end

        function matrix = get.basis(self)
            matrix = [self.bases{:}];
        end

        function matrix = get.projection(self)
            matrix = self.inverse;
            if isempty(matrix)
                matrix = [self.bases{:}]';
            end
        end

        function blocks = reduce(self, X, varargin)
        % REDUCE  The small blocks of a matrix that commutes with the representation, one for each component.
        %
        %   X may be sparse. A cell array or an n x n x r array gives a cell array of results, in one call
        %   of the backend. With 'average', true, X need not be invariant, and its average is reduced.
            if nargin < 2
                refuse('irrepcert:input:invalid', 'reduce needs a matrix.');
            end
            task = irrepcert.internal.args.parseOptions(varargin, struct('average', false));
            checkFlag(task.average, 'average');
            task.name = 'reduce';
            task.many = iscell(X) || ndims(X) == 3;
            if iscell(X) && isempty(X)
                task.matrices = {};
            else
                task.matrices = irrepcert.internal.args.asList(X, 'X');
            end
            blocks = ask(self, task);
        end

        function X = expand(self, blocks)
        % EXPAND  The invariant matrix with these blocks, one for each component: the inverse of reduce.
            if nargin < 2 || ~iscell(blocks)
                refuse('irrepcert:input:invalid', 'expand needs a cell array, with a block for each component.');
            end
            X = ask(self, struct('name', 'expand', 'matrices', {irrepcert.internal.args.asList(blocks, 'blocks')}));
        end

        function save(self, file, varargin)
        % SAVE  Write a job file. One that exists is replaced only with 'overwrite', true.
            if nargin < 2 || ~irrepcert.internal.args.isText(file)
                refuse('irrepcert:input:invalid', 'save needs the name of the file to write.');
            end
            options = irrepcert.internal.args.parseOptions(varargin, struct('overwrite', false));
            checkFlag(options.overwrite, 'overwrite');
            if isfile(char(file)) && ~options.overwrite
                refuse('irrepcert:input:file', ['Will not write ' char(file) ': it exists. Pass ''overwrite'', true to replace it.']);
            end
            given = [self.saving(1), {self.bases, 'components', self.components, 'complete', true}, self.saving(2:end)];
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

        function result = ask(self, task)
            task = irrepcert.internal.args.merged(task, self.layout);
            task.maps = self.state;
            if isempty(task.maps)
                task.maps = [{[self.bases{:}]}, repmat({self.inverse}, 1, double(~isempty(self.inverse)))];
            end
            [folder, removeFolder] = irrepcert.internal.backend.privateFolder();
            irrepcert.internal.backend.writeTask(folder, task);
            reply = irrepcert.internal.backend.callBackend(folder);
            result = reply.result;
            clear('removeFolder');
        end

    end

end

function checkFlag(value, name)
    if ~(isequal(value, true) || isequal(value, false))
        refuse('irrepcert:option:value', [name ' must be true or false.']);
    end
end

function refuse(identifier, message)
% In the methods, the name "error" is also that of a property.
    error(identifier, '%s', message);
end
