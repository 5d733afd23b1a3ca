function lists = asLike(like, rep)
% ASLIKE  The option 'like' as a row cell of lists of matrices. rep is the replab.Rep to decompose, or [].
    if ~(iscell(like) || isempty(like))
        error('irrepcert:option:value', 'like must be a cell array with one entry for each representation, as in {{A1, A2}}.');
    end
    lists = cell(1, numel(like));
    for i = 1:numel(like)
        entry = like{i};
        name = sprintf('like, representation %d', i);
        if isa(entry, 'replab.Rep')
            entry = irrepcert.internal.replab.guarded(['computing the images of ' name], @() imagesOf(entry, rep, name));
        elseif isnumeric(entry) && isvector(entry)
            entry = num2cell(entry);
        end
        lists{i} = irrepcert.internal.args.asList(entry, name);
    end
end

function images = imagesOf(wanted, rep, name)
    if isempty(rep) || ~isa(rep.group, 'replab.FiniteGroup') || ~isa(wanted.group, 'replab.FiniteGroup') || ...
       ~(wanted.group == rep.group)
        error('irrepcert:option:value', '%s is a replab.Rep, so the source must be one of the same finite group.', name);
    end
    generators = rep.group.generators;
    if isempty(generators)
        generators = {rep.group.identity};
    end
    images = cellfun(@(g) irrepcert.internal.replab.imageOf(wanted, g), generators, 'UniformOutput', false);
end
