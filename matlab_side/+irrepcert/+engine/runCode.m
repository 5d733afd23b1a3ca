function reply = runCode(request)
% RUNCODE  Run the user's statements in the base workspace, as a script: evalin does not count lines.
%
%   The file stays for the session, since a function that it defines may be called later.
    folder = fullfile(request.session, 'code');
    if ~isfolder(folder)
        mkdir(folder);
    end
    name = sprintf('irrepcert_code_%d_%d', irrepcert.internal.entropy(2));
    file = fullfile(folder, [name '.m']);
    irrepcert.internal.backend.writeBytes(file, [irrepcert.engine.utf8Of(request.code), uint8(10)]);
    if irrepcert.internal.isOctave()
        irrepcert.engine.sourceFile(file);
    else
        % run would change the working folder.
        addpath(folder, '-end');
        rehash();
        evalin('base', name);
    end
    reply = struct();
end
