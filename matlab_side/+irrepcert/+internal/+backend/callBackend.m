function [reply, python] = callBackend(folder)
% CALLBACKEND  Have Python answer the request in a folder. Its errors are raised here, with their identifiers.
    replyFile = [folder filesep() 'reply.mat'];
    log = [folder filesep() 'log.txt'];
    % The backend replaces this once it has started, and again once it has an answer.
    irrepcert.internal.backend.writeFile(replyFile, struct('state', 0), '-v6');
    [status, python] = irrepcert.internal.backend.resident(folder);
    reply = load(replyFile);
    if reply.state == 0
        [status, python, reply] = startPython(folder, replyFile, log);
    end
    if status == 130 || status == 2 && reply.state == 1
        error('irrepcert:interrupted', 'Interrupted.');
    elseif reply.state == 1 || status ~= 0
        error('irrepcert:backend:crashed', 'The backend (%s) stopped with status %d and no answer.\n%s', ...
              python, status, irrepcert.internal.backend.logOf(log));
    end
    reply = irrepcert.internal.backend.mapText(reply, @(value) isa(value, 'uint8'), @irrepcert.engine.textOf);
    if isfield(reply, 'identifier')
        error(reply.identifier, '%s', reply.message);
    end
end

function [status, python, reply] = startPython(folder, replyFile, log)
% Tries each Python until one starts on the request: as a resident, or failing that for this call alone.
    found = irrepcert.internal.backend.layout();
    package = {};
    if ~isempty(found.package)
        package = {found.package};
    end
    restore = irrepcert.internal.backend.withEnvironment('IRREPCERT_FOLDER', folder);
    failures = '';
    for candidate = irrepcert.internal.backend.pythonCandidates(found)
        python = strjoin(candidate{1}, ' ');
        if strcmp(python, found.private_python)
            % One that is set for another Python, such as MATLAB's, would hide this environment's packages.
            restoreHome = irrepcert.internal.backend.withEnvironment('PYTHONHOME', '');
        end
        status = irrepcert.internal.backend.resident(folder, [candidate{1}, {found.launcher, 'resident'}, package], python);
        reply = load(replyFile);
        if reply.state == 0
            status = irrepcert.internal.backend.runProgram([candidate{1}, {found.launcher, 'once'}, package], log);
            reply = load(replyFile);
        end
        clear('restoreHome');
        if reply.state > 0 || status == 130
            clear('restore');
            return
        end
        [~, cause] = irrepcert.internal.backend.logOf(log);
        failures = sprintf('%s\n  %s: %s', failures, python, cause);
    end
    error('irrepcert:backend:notFound', ['No Python 3.10 or later with NumPy and SciPy was found:%s\n' ...
          'Run irrepcert.setup, or set IRREPCERT_PYTHON to a Python that has them.'], failures);
end
