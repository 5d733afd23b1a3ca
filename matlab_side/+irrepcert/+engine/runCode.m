function reply = runCode(request)
% RUNCODE  Run the user's statements in the base workspace.
    if ~isempty(request.code)
        evalin('base', request.code);
    end
    reply = struct();
end
