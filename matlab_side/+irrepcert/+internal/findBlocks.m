function [result, report, reduction] = findBlocks(name, given, showsReport)
% FINDBLOCKS  The work of irrepcert.decompose and irrepcert.repair.
    [data, options] = parsed(name, given);
    restoreRandom = irrepcert.internal.seedRandom(options.seed);
    source = irrepcert.internal.args.sortData(data, options);
    rep = [];
    if ~isstruct(source)
        rep = source.rep;
    end
    % RepLAB 0.9 has other constructors, so only RepLAB 1 gets a replab.Irreducible. The rest get a Reduction.
    replab1 = ~isempty(rep) && isprop(rep, 'divisionAlgebraName');
    if replab1 && strcmp(source.field, 'C') && strcmpi(options.field, 'R')
        error('irrepcert:option:value', 'The rep is over C, so it has no decomposition over R. Leave out ''field''.');
    end
    checkSize(rep);
    own = struct('sparse', options.sparse, 'like', {irrepcert.internal.args.asLike(options.like, rep)});
    isSettled = @(reply) strcmp(reply.report.verdict, 'certified') && isfinite(reply.attributes.error);
    reply = irrepcert.internal.backend.answerInSteps(data, options, isSettled, struct('name', name, 'replab', replab1, 'options', own));
    reduction = irrepcert.Reduction(reply, source, options);
    % A sparse result stays a Reduction: a replab.Irreducible would need an object and a dense basis for each block.
    replab1 = replab1 && ~reduction.sparse;
    report = reduction.report;
    result = reduction;
    if ~report.certified && ~showsReport
        error('irrepcert:uncertified', ['The blocks that were found are %s: %s\nTo look at them, call ' ...
              '[dec, report, reduction] = irrepcert.%s(...).'], report.verdict, report.reason, name);
    elseif replab1 && ~isempty(reply.irreps)
        build = @() irrepcert.internal.replab.irreducibleOf(rep, reduction, reply.held.numbers, reply.irreps);
        result = irrepcert.internal.replab.guarded('building a replab.Irreducible from the certified blocks', build);
        irrepcert.internal.replab.cacheDecomposition(result);
    elseif replab1
        result = [];
        advice = 'Give more accurate images or a larger epsilon';
        if ~isempty(own.like)
            advice = [advice ', and give real matrices of complex or quaternionic type in ''like'' in those encodings'];
        end
        unproved = ['The blocks are certified, but not that they are harmonised and in RepLAB''s encodings, so there ' ...
                    'is no replab.Irreducible. ' advice '. The third output has the bases.'];
        if report.certified && showsReport
            warning('irrepcert:uncertified', '%s', unproved);
        elseif report.certified
            error('irrepcert:uncertified', '%s', unproved);
        end
    end
    clear('restoreRandom');
end

function [data, options] = parsed(name, given)
    if isempty(given) || irrepcert.internal.args.isText(given{1})
        error('irrepcert:input:invalid', ['Give a RepLAB object or a source of images. A job file is read from the ' ...
              'shell: irrepcert %s FILE --output NEW.'], name);
    end
    defaults = irrepcert.internal.args.proofOptions();
    defaults.sparse = [];
    defaults.like = [];
    [data, options] = irrepcert.internal.args.parseCall(given, defaults);
    if ~isempty(options.sparse)
        options.sparse = irrepcert.internal.args.checkFlag(options.sparse, 'sparse');
    end
    refused = {'complete', 'isotypic'};
    if strcmp(name, 'decompose')
        if numel(data) > 1
            error('irrepcert:input:invalid', 'irrepcert.decompose takes no blocks, and options by name. See irrepcert.repair.');
        end
        refused = [refused, {'components', 'projectors', 'sizes'}];
        data{2} = {1}; % A job needs blocks. The backend does not read these.
    end
    for option = refused
        if ~isempty(options.(option{1}))
            error('irrepcert:option:unknown', 'irrepcert.%s has no option ''%s''.', name, option{1});
        end
    end
end

function checkSize(rep)
% RepLAB could fill the memory with images before the backend refuses them.
    LARGEST_DENSE = 20000; % As in bridge/irrepcert/numerics/block_lists.py.
    if ~isempty(rep) && rep.dimension > LARGEST_DENSE && ~isa(rep.group, 'replab.FiniteGroup')
        error('irrepcert:input:limit', ['A continuous RepLAB group is decomposed with dense matrices, up to dimension %d, ' ...
              'and this rep has %d. Pass its Lie algebra as sparse matrices, in irrepcert.LieAlgebra.'], LARGEST_DENSE, rep.dimension);
    end
end
