function reply = openJob(request)
% OPENJOB  Lay out a job as irrepcert.certify does, and keep it for more samples.
%
%   request.role says what the variable request.blocks holds: 'bases' or
%   'projectors'. With 'elsewhere' Python has the blocks, or wants only images.
    given = {dataIn(request.name)};
    if strcmp(request.role, 'elsewhere')
        given{2} = {1}; % A job needs blocks. Python does not read these.
    elseif strcmp(request.role, 'projectors')
        given = [given, {'projectors', dataIn(request.blocks)}];
    elseif ~isempty(request.blocks)
        given{2} = dataIn(request.blocks);
    end
    given = [given, {'source', request.source, 'image_error', request.image_error, 'progress', request.progress == 1}];
    [data, options] = irrepcert.internal.args.parseCall(given, irrepcert.internal.args.proofOptions());
    restoreRandom = irrepcert.internal.seedRandom(request.seed);
    job = irrepcert.internal.Job(data, options, request.brief == 1);
    job.write(request.folder, true);
    irrepcert.engine.held('keep', request.key, job, request.session);
    reply = struct('brief', double(job.brief));
    clear('restoreRandom');
end

function value = dataIn(name)
% Text would be read as the name of an option.
    value = irrepcert.engine.variable(name);
    if irrepcert.internal.args.isText(value)
        error('irrepcert:input:invalid', '%s holds text, not a representation or blocks.', name);
    end
end
