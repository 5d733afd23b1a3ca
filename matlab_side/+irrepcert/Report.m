classdef Report
% REPORT  The result of irrepcert.certify. It prints as a table.
%
%   report.verdict        'certified', 'refuted' or 'inconclusive'; report.reason says why.
%   report.certified      True only if everything is certified. Test this: in Octave,
%                         "if report" is false for every object.
%   report.p              The probability achieved that anything here is wrong.
%   report.field          'R' or 'C'; report.dimension is n.
%   report.blocks(i)      verdict, dimension, distance (the proven bound), reason,
%                         type (over R), witness (of a reducible block), evidence,
%                         multiplicity (with the option 'isotypic').
%   report.entries, report.entry
%                         Block i is report.entries(report.entry(i)). Of more than 1000 blocks,
%                         those that were proved together share an entry.
%   report.decomposition  verdict, complete, components, reason, harmonised,
%                         block_error, block_form, standard_form; [] if only blocks were asked for.
%   report.claims(i)      name, verdict, reason, error: one for each further claim, such
%                         as RepLAB's projections, encodings and indicators.
%   report.irreps(i)      For a Reduction, one for each component: label, dimension, multiplicity,
%                         type, and the characters, highest_weight and charges, which are not proved.
%   report.assumptions    source, promise, images, image_error, image_error_kind,
%                         unitary, condition; unproved and notes, which are cell arrays
%                         of sentences; and the group's order, or [] if it is not known.
%                         Above 2^53, which a double would round, it is text: its digits.
%   report.options        epsilon, p, method, complete, seed, walk, isotypic.
%   report.samples_needed How many stored samples were wanted, if there were too few.
%   report.to_json()      The text that Python's Report.from_json reads.
%
%   What is None in Python is [] here.
%
%   See also irrepcert.certify.

    properties (SetAccess = private)
        verdict         % 'certified', 'refuted' or 'inconclusive'
        certified       % True only for 'certified'
        reason          % The first thing that failed, or what was proved
        p               % The chance that anything here is wrong
        field           % 'R' or 'C'
        dimension       % n
        entries         % Struct array with the distinct verdicts on the blocks
        entry           % For each block, its place in entries
        decomposition   % Struct, or []
        claims          % Struct array, one entry per further claim; or []
        irreps          % Struct array, one entry per component of a Reduction; or []
        assumptions     % Struct
        options         % Struct
        samples_needed  % A number, or []
        version         % The backend's release
        input_sha256    % Always []: no file was read
    end

    properties (Dependent)
        blocks          % Struct array, one entry per block
    end

    properties (Access = private)
        text
        json
    end

    methods

        function self = Report(reply)
            names = setdiff(fieldnames(reply.report), {'blocks'});
            for i = 1:numel(names)
                self.(names{i}) = reply.report.(names{i});
            end
            self.entries = [reply.report.blocks{:}];
            self.entry = reply.entry;
            if ~isempty(self.claims)
                self.claims = [reply.report.claims{:}];
            end
            self.irreps = [reply.report.irreps{:}];
            self.certified = strcmp(self.verdict, 'certified');
            self.text = reply.text;
            self.json = reply.json;
        end

        function blocks = get.blocks(self)
            blocks = self.entries;
            if numel(blocks) < numel(self.entry)
                blocks = reshape(blocks(self.entry), 1, []);
            end
        end

        function answer = logical(self)
        % LOGICAL  True only if everything is certified.
            answer = self.certified;
        end

        function answer = not(self)
        % NOT  True unless everything is certified.
            answer = ~self.certified;
        end

        function json = to_json(self)
        % TO_JSON  The report as JSON, with a format version.
            json = self.json;
        end

        function text = char(self)
        % CHAR  The table, as text.
            text = self.text;
        end

        function disp(self)
        % DISP  Prints the table.
            fprintf('%s\n', self.text);
        end

    end

end
