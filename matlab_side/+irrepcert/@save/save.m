classdef save
% SAVE  Write a job file, to certify elsewhere or to attach to a paper.
%
%   irrepcert.save(file, x) and irrepcert.save(file, source, bases) take the
%   same data as irrepcert.certify. Saving needs no Python. The file is
%   certified with "irrepcert certify FILE", or loaded with irrepcert.load in
%   Python. A file that exists is replaced only once the new one is whole.
%
%   irrepcert.save(..., name, value, ...) takes the options 'field',
%   'components', 'complete', 'projectors', 'sizes', 'image_error', 'source',
%   'isotypic', 'seed' and 'progress' of irrepcert.certify, and:
%
%     'samples'  How many Haar-random images to store (160).
%
%   Large sparse bases are stored as one matrix with their sizes, and beside
%   them a finite RepLAB group by its generators alone.
%
%   The result holds the file's name, as result.file.
%
%   See also irrepcert.certify.

    % A class in a folder of its own, because Octave warns at every addpath about a function file named save.m.

    properties (SetAccess = private)
        file  % The name of the file written
    end

    methods

        function self = save(file, varargin)
            if nargin < 1 || ~irrepcert.internal.args.isText(file) || isempty(char(file))
                error('irrepcert:input:invalid', 'The first argument must be the name of the file to write.');
            end
            [data, options] = irrepcert.internal.args.parseCall(varargin, struct('samples', 160));
            count = options.samples;
            if ~(isnumeric(count) && isscalar(count) && isreal(count) && isfinite(count) && count >= 1 && count == round(count))
                error('irrepcert:input:invalid', 'samples must be a positive whole number.');
            end
            restoreRandom = irrepcert.internal.seedRandom(options.seed);
            job = irrepcert.internal.Job(data, options);
            variables = job.variables;
            if job.canSample()
                variables.samples = job.draw(double(count));
            end
            if isfield(variables, 'component') && ischar(variables.component)
                error('irrepcert:input:invalid', 'A job file holds labels, not ''auto''. Pass --components auto to certify it.');
            end
            irrepcert.internal.backend.saveWhole(char(file), variables);
            self.file = char(file);
            clear('restoreRandom');
        end

        function disp(self)
        % DISP  Names the file.
            fprintf('  irrepcert job file %s\n', self.file);
        end

    end

end
