function [reply, python] = answerJob(job, task)
% ANSWERJOB  The backend's report on a job, after as many samples as it asks for. A task replaces certifying.
%
%   python is the program that answered.
    FINDER_SAMPLES = 20;
    [folder, removeFolder] = irrepcert.internal.backend.privateFolder();
    job.write(folder, false);
    if nargin > 1
        irrepcert.internal.backend.writeTask(folder, task);
        if job.canSample() && ~isfield(job.variables, 'transversals')
            job.writeSamples(folder, FINDER_SAMPLES, false);
        end
    end
    [reply, python] = irrepcert.internal.backend.callBackend(folder);
    while isfield(reply, 'more_samples')
        job.writeSamples(folder, reply.more_samples, false);
        reply = irrepcert.internal.backend.callBackend(folder);
    end
    clear('removeFolder');
end
