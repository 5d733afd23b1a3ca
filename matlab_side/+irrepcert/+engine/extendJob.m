function reply = extendJob(request)
% EXTENDJOB  Write fresh samples of a job that openJob kept: as many of request.count as fit in one file.
    job = irrepcert.engine.held('find', request.key);
    restoreRandom = irrepcert.internal.seedRandom(request.seed);
    job.writeSamples(request.folder, request.count, true);
    reply = struct();
    clear('restoreRandom');
end
