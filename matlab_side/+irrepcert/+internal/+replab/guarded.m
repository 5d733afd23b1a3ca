function value = guarded(action, call, advice)
% GUARDED  The value of call(). An error that arises inside RepLAB is raised again as RepLAB's, with what to try.
%
%   action completes the sentence "RepLAB failed while ...".
    if nargin < 3
        advice = 'irrepcert.decompose(irrepcert.Generators(images)) finds the blocks of a finite group without RepLAB.';
    end
    try
        value = call();
    catch failure
        frames = failure.stack(cellfun(@isReplabs, {failure.stack.file}));
        if isempty(frames) || strncmp(failure.identifier, 'irrepcert:', 10)
            rethrow(failure);
        end
        error('irrepcert:replab:failed', 'RepLAB failed while %s: %s (%s, line %d).\n%s', ...
              action, strtrim(failure.message), frames(1).file, frames(1).line, advice);
    end
end

function answer = isReplabs(file)
% RepLAB's files are in a package +replab. So are some of ours, inside +irrepcert.
    answer = ~isempty(strfind(file, [filesep() '+replab' filesep()])) && isempty(strfind(file, '+irrepcert'));
end
