classdef Job < handle
% JOB  The arguments of certify or save, as the variables of a job file and a sampler for more.

    properties (SetAccess = private)
        variables  % Struct of job-file variables
        brief = false  % Whether a finite RepLAB group has given only its generators
    end

    properties (Access = private)
        options
        sampler = []
        generated = true % Whether generators are a source, and no mere checks
    end

    methods

        function self = Job(data, options, beginBrief)
        % With beginBrief, a finite RepLAB group first gives only its generators. Left out, it is true only for blocks
        % that stay sparse, which generators alone prove.
            self.options = options;
            [source, blocks] = irrepcert.internal.args.sortData(data, options);
            if isa(blocks, 'irrepcert.Reduction') && isempty(options.field)
                options.field = blocks.report.field;
            end
            found = irrepcert.internal.args.blockVariables(blocks, options);
            if nargin < 3
                beginBrief = isfield(found, 'bases') && irrepcert.internal.args.staysSparse(found.bases);
            end
            if isstruct(source)
                found = irrepcert.internal.args.merged(found, source);
            else
                found = irrepcert.internal.args.merged(found, struct('field', source.field, 'image_error', {source.image_error}));
                if ~isempty(source.rep)
                    route = options.source;
                    self.generated = any(strcmp(route, {'auto', 'generators'}));
                    self.brief = beginBrief && strcmp(route, 'auto') && isa(source.rep.group, 'replab.FiniteGroup');
                    if self.brief
                        route = 'generators';
                    end
                    read = @() irrepcert.internal.replab.repVariables(source.rep, route, options.progress);
                    found = irrepcert.internal.args.merged(found, irrepcert.internal.replab.guarded('working out the group', read));
                elseif any(strcmp(options.source, {'generators', 'transversals'}))
                    error('irrepcert:option:value', ['A function handle has no %s. See irrepcert.Generators and ' ...
                                                     'irrepcert.Transversals.'], options.source);
                end
                if any(strcmp(options.source, {'auto', 'samples'}))
                    self.sampler = source;
                end
            end
            chosen = struct('field', {options.field}, 'image_error', {options.image_error});
            self.variables = irrepcert.internal.args.merged(struct('irrepcert_job', 1), irrepcert.internal.args.merged(found, chosen));
        end

        function answer = canSample(self)
        % CANSAMPLE  Whether more images can be drawn.
            answer = ~isempty(self.sampler) && ~self.brief;
        end

        function images = draw(self, count)
        % DRAW  A row cell of fresh Haar-random images.
            images = cell(1, count);
            progress = irrepcert.internal.Progress('sampling', count, self.options.progress);
            for i = 1:count
                images{i} = sample(self.sampler);
                progress.step();
            end
        end

        function write(self, folder, oneFile)
        % WRITE  Lay the job out for the backend, as bridge/irrepcert/hosts/serve/request.py describes.
            FIRST_SAMPLES = 36;
            request = irrepcert.internal.backend.writeLists(folder, self.variables);
            settings = [fieldnames(irrepcert.internal.args.proofOptions())', {'seed', 'progress'}];
            for i = 1:numel(settings)
                request.(['option_' settings{i}]) = self.options.(settings{i});
            end
            request.can_sample = self.canSample();
            request.generated = self.generated;
            request = irrepcert.internal.backend.mapText(request, @ischar, @(text) unicode2native(text, 'UTF-8'));
            irrepcert.internal.backend.writeFile(fullfile(folder, 'request.mat'), request, '-v6');
            if self.canSample() && ~isfield(self.variables, 'transversals')
                self.writeSamples(folder, FIRST_SAMPLES, oneFile);
            end
        end

        function writeSamples(self, folder, count, oneFile)
        % WRITESAMPLES  Add fresh images to the stream that the backend reads. Only one file's worth is held.
        % With oneFile it stops when that file is full, for a reader that holds all that was written.
            progress = irrepcert.internal.Progress('sampling', count, self.options.progress);
            source = self.sampler;
            irrepcert.internal.backend.writeList(folder, 'stream', count, @(k) sample(source), progress, oneFile);
        end

    end

end
