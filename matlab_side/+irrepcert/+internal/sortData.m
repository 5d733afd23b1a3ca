function [source, blocks] = sortData(data, options)
% SORTDATA  An irrepcert.Sampler or a struct of job variables; and Blocks, bases or [].
    source = data{1};
    blocks = [];
    if numel(data) == 2
        blocks = data{2};
    elseif isempty(options.projectors) && ~isstruct(source) && ...
           ~isa(source, 'function_handle') && ~isa(source, 'irrepcert.Sampler')
        blocks = source;
        if ~isa(blocks, 'irrepcert.Blocks')
            blocks = irrepcert.Blocks(blocks);
        end
        source = blocks.rep;
    end
    if isa(blocks, 'replab.Rep') || (iscell(blocks) && ~isempty(blocks) && isa(blocks{1}, 'replab.Rep'))
        blocks = irrepcert.Blocks(blocks);
    end
    if isa(source, 'replab.Rep') || isa(source, 'function_handle')
        source = irrepcert.Sampler(source);
    end
    stored = isstruct(source) && isscalar(source) && any(isfield(source, {'samples', 'transversals', 'generators'}));
    if ~stored && ~isa(source, 'irrepcert.Sampler')
        error('irrepcert:input:invalid', ['The source must be a function handle, a replab.Rep, or an irrepcert.' ...
              'Sampler, Samples, Transversals or Generators, not a %s.'], class(source));
    end
end
