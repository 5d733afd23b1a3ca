function variables = blockVariables(blocks, options)
% BLOCKVARIABLES  The job variables that say what is claimed. The options overrule what RepLAB's objects imply.
    variables = struct();
    if isempty(blocks) == isempty(options.projectors)
        error('irrepcert:input:invalid', 'Give the blocks once: as a RepLAB object, as bases or as ''projectors''.');
    elseif isempty(blocks)
        variables.projectors = irrepcert.internal.args.asList(options.projectors, 'projectors');
    elseif isa(blocks, 'irrepcert.Blocks')
        variables.bases = blocks.bases;
        variables.field = blocks.field;
        variables.complete = blocks.complete;
        if blocks.labelled
            variables.component = blocks.components;
        end
        if ~isequal(options.components, 'none')
            variables = irrepcert.internal.args.merged(variables, blocks.claims);
        end
    elseif isa(blocks, 'irrepcert.Reduction')
        if ~isempty(options.sizes)
            error('irrepcert:input:invalid', 'A Reduction has its own sizes. To cut it otherwise, pass its basis.');
        end
        variables = struct('component', {blocks.components}, 'complete', true);
        if blocks.sparse
            variables.bases = {blocks.basis};
            options.sizes = blocks.sizes;
        else
            variables.bases = irrepcert.internal.args.asList(blocks.bases, 'bases');
        end
    elseif isempty(options.sizes) && numel(blocks) > 1 && irrepcert.internal.args.staysSparse(blocks)
        % One matrix travels faster than a long list.
        options.sizes = cellfun('size', blocks(:), 2);
        variables.bases = {double([blocks{:}])};
    elseif isstruct(blocks)
        if ~isscalar(blocks) || ~all(isfield(blocks, {'field', 'dimension', 'injection', 'projection', 'components'}))
            error('irrepcert:input:invalid', 'A struct in place of the bases must be one that dec.export returns.');
        end
        if isstruct(blocks.components)
            blocks.components = num2cell(blocks.components);
        end
        variables.export = blocks;
    else
        variables.bases = irrepcert.internal.args.asList(blocks, 'bases');
    end
    if ~isempty(options.sizes)
        if ~isfield(variables, 'bases')
            error('irrepcert:input:invalid', 'With ''sizes'', give one matrix as the bases, and no projectors.');
        end
        % Cut here, so that a saved job means the same to a release that knows no sizes.
        variables.bases = irrepcert.internal.args.splitColumns(variables.bases, options.sizes);
        variables.sizes = double(options.sizes(:).');
    end
    if ~isempty(options.complete)
        variables.complete = options.complete;
    end
    if ~isempty(options.isotypic)
        variables.isotypic = options.isotypic;
    end
    if isequal(options.components, 'none') && ~isstruct(blocks)
        variables.component = [];
        variables.complete = false;
    elseif ~isempty(options.components)
        variables.component = options.components;
    end
end
