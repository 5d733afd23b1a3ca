function ask = withSymmetry(program, symmetry)
% WITHSYMMETRY  The function ask(action, options), by which the backend works on this program with this symmetry.
%
%   bridge/irrepcert/hosts/serve/programs.py has the actions. Each call draws the same samples, so that each finds the
%   same small program. No bound rests on them.
    SEED = 0;
    task = program;
    task.name = 'sdp';
    task.search = nargin < 2 || (isnumeric(symmetry) && isempty(symmetry));
    job = [];
    if ~task.search && ~(islogical(symmetry) && isequal(symmetry, false))
        if iscell(symmetry)
            symmetry = irrepcert.Generators(symmetry);
        end
        % A job needs blocks. The backend does not read these.
        [data, options] = irrepcert.internal.args.parseCall({symmetry, {1}}, irrepcert.internal.args.proofOptions());
        restoreRandom = irrepcert.internal.seedRandom(SEED);
        job = irrepcert.internal.Job(data, options, true);
        clear('restoreRandom');
    end
    ask = @(action, options) answer(task, job, SEED, action, options);
end

function result = answer(task, job, seed, action, options)
    task.action = action;
    task.options = options;
    if isempty(job)
        reply = irrepcert.internal.backend.answerTask(task);
    else
        restoreRandom = irrepcert.internal.seedRandom(seed);
        reply = irrepcert.internal.backend.answerJob(job, task);
        clear('restoreRandom');
    end
    result = reply.result;
end
