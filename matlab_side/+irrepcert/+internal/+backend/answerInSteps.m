function reply = answerInSteps(job, isSettled, varargin)
% ANSWERINSTEPS  As answerJob(job, ...), but a brief job is widened and sent again unless isSettled(reply) is true.
%
%   A brief job has generators alone. They spend none of p, so all of it is left for the second step.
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
        job.widen();
    end
    reply = irrepcert.internal.backend.answerJob(job, varargin{:});
end
