function reply = answerInSteps(data, options, isSettled, varargin)
% ANSWERINSTEPS  As answerJob(job, ...), first for the brief job, and for the whole one unless isSettled(reply) is true.
%
%   A brief job has generators alone. They spend none of p, so all of it is left for the second step.
    job = irrepcert.internal.Job(data, options, ~strcmp(options.method, 'walk'));
    if job.brief
        try
            reply = irrepcert.internal.backend.answerJob(job, varargin{:});
            if isSettled(reply)
                return
            end
        catch failure
            if ~strcmp(failure.identifier, 'irrepcert:input:limit')
                rethrow(failure);
            end
        end
        job = irrepcert.internal.Job(data, options, false);
    end
    reply = irrepcert.internal.backend.answerJob(job, varargin{:});
end
