function [data, options] = parseCall(given, defaults)
% PARSECALL  Split the arguments of certify or save into the one or two data arguments and the options.
    count = 0;
    while count < min(2, numel(given)) && ~irrepcert.internal.args.isText(given{count + 1})
        count = count + 1;
    end
    if count == 0
        error('irrepcert:input:invalid', ['Give a RepLAB decomposition, or a source of images and the bases. ' ...
              'A job file is certified from the shell: irrepcert certify FILE.']);
    end
    data = irrepcert.internal.args.withoutStrings(given(1:count));
    common = {'field', [], 'components', [], 'complete', [], 'projectors', [], 'sizes', [], 'image_error', [], ...
              'isotypic', [], 'source', 'auto', 'seed', [], 'progress', true};
    for i = 1:2:numel(common)
        defaults.(common{i}) = common{i + 1};
    end
    options = irrepcert.internal.args.parseOptions(given(count + 1:end), defaults);
    if ~(ischar(options.source) && any(strcmp(options.source, {'auto', 'generators', 'samples', 'transversals'})))
        error('irrepcert:option:value', 'source must be ''auto'', ''generators'', ''samples'' or ''transversals''.');
    end
    irrepcert.internal.args.checkFlag(options.progress, 'progress');
end
