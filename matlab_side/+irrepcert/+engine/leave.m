function reply = leave(request)
% LEAVE  End a session in a host that goes on running: drop its objects, and its temporary folders from the path.
    irrepcert.engine.held('leave', request.session);
    folders = strsplit(path(), pathsep());
    folders = folders(strncmp(folders, request.session, numel(request.session)));
    if ~isempty(folders)
        rmpath(folders{:});
    end
    reply = struct();
end
