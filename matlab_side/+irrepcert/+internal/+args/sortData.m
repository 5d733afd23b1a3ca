function [source, blocks] = sortData(data, options)
% SORTDATA  Tell the source of images from the blocks, in the data arguments of a call.
%
%   The source becomes an irrepcert.Sampler or a struct of job variables. RepLAB's blocks become an
%   irrepcert.Blocks, others stay as they were given, and [] stands for none.
    source = data{1};
    blocks = [];
    if numel(data) == 2
        blocks = data{2};
    elseif isempty(options.projectors) && isa(source, 'replab.Rep') && ~isa(source, 'replab.SubRep')
        blocks = irrepcert.internal.replab.guarded('computing rep.decomposition', @() source.decomposition, ...
                                                   'irrepcert.decompose(rep) finds the blocks without it.');
    elseif isempty(options.projectors) && ~isstruct(source) && ...
           ~isa(source, 'function_handle') && ~isa(source, 'irrepcert.Sampler')
        blocks = source;
        if ~isa(blocks, 'irrepcert.Blocks')
            blocks = irrepcert.Blocks(blocks);
        end
        source = blocks.rep;
    end
    if isnumeric(blocks) && isscalar(blocks) && isa(source, 'replab.SubRep') && source.dimension > 1
        error('irrepcert:option:name', 'Options go by name, as in irrepcert.certify(dec, ''epsilon'', %g).', blocks);
    end
    if isa(blocks, 'replab.Rep') || (iscell(blocks) && ~isempty(blocks) && isa(blocks{1}, 'replab.Rep'))
        blocks = irrepcert.Blocks(blocks);
    end
    if isa(source, 'replab.Rep') || isa(source, 'function_handle')
        source = irrepcert.Sampler(source);
    end
    % Each function that makes a stored source, such as irrepcert.Samples, sets image_error, if only to [].
    stored = isstruct(source) && isscalar(source) && ...
             any(isfield(source, {'image_error', 'samples', 'transversals', 'generators'}));
    if ~stored && isstruct(source) && isfield(source, 'injection')
        error('irrepcert:input:invalid', ['An export of RepLAB''s holds no images of the group. Give the ' ...
              'representation first, as in irrepcert.certify(rep, data).']);
    elseif ~stored && ~isa(source, 'irrepcert.Sampler')
        error('irrepcert:input:invalid', ['The source must be a function handle, a replab.Rep, or say what its ' ...
              'matrices are, not a %s. Pass irrepcert.Generators(images) for generators of a finite group, irrepcert.' ...
              'Permutations(lists) for index lists, irrepcert.LieAlgebra(matrices) for spin operators or charges, ' ...
              'or irrepcert.Samples(images) for Haar-random images.'], class(source));
    end
    if ~stored && isa(blocks, 'irrepcert.Blocks') && isa(source.rep, 'replab.SubRep') && source.rep.parent == blocks.rep
        error('irrepcert:input:invalid', ['The blocks are in the coordinates of the parent representation, and the ' ...
              'source is not. Pass the rep as the source, not its decomposition or a part of it.']);
    end
end
