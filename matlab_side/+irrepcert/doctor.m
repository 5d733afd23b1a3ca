function works = doctor()
% DOCTOR  Check Python, RepLAB and the bridge between them, and say how to mend what is missing.
%
%   irrepcert.doctor prints one line for each thing checked.
%   works = irrepcert.doctor also says whether all that was found works. RepLAB
%   is optional, so its absence is no failure. The path is left as it is.
%
%   See also irrepcert.certify.

    host = 'MATLAB';
    if irrepcert.internal.isOctave()
        host = 'Octave';
    end
    say('ok', host, version());
    say('ok', 'The .m files', fileparts(fileparts(mfilename('fullpath'))));
    [bridged, text, python] = irrepcert.engine.tryBackend();
    if ~isempty(python)
        say('ok', 'Python', python);
    end
    say(stateOf(bridged), [host ' -> Python'], text);
    [state, text] = checkReplab(bridged);
    say(state, 'RepLAB', text);
    if nargout > 0
        works = bridged && ~strcmp(state, 'FAILED');
    end
end

function [state, text] = checkReplab(bridged)
    [root, release] = irrepcert.engine.findReplab();
    if isempty(root)
        state = 'missing';
        text = sprintf(['only RepLAB''s own objects need it; get it from https://github.com/replab/replab, and run ' ...
                        'replab_init.\nIf that wants dependencies that you lack, run irrepcert.engine.startReplab(folder)']);
        return
    end
    text = sprintf('%s in %s', release, root);
    try
        restoreRandom = irrepcert.internal.seedRandom(1);
        group = replab.S(3);
        rep = group.naturalRep;
        decomposition = rep.decomposition;
        clear('restoreRandom');
        state = 'ok';
        if bridged
            report = irrepcert.certify(decomposition);
            state = stateOf(report.certified);
            text = sprintf('%s; its decomposition for S3 is %s', text, report.verdict);
        end
    catch failure
        state = 'FAILED';
        text = sprintf('%s fails on S3: %s\nStart it again with replab_init', text, failure.message);
    end
end

function state = stateOf(works)
    state = 'FAILED';
    if works
        state = 'ok';
    end
end

function say(state, subject, text)
    fprintf('%-8s %-16s %s\n', state, subject, strrep(text, newline(), [newline() blanks(26)]));
end
