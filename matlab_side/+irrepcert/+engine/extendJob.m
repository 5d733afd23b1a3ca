function reply = extendJob(request)
% EXTENDJOB  Add fresh samples to the folder of a job that openJob laid out.
    job = irrepcert.engine.held('find', request.key);
    restoreRandom = irrepcert.internal.seedRandom(request.seed);
    job.writeSamples(request.folder, request.count);
    reply = struct();
    clear('restoreRandom');
end
