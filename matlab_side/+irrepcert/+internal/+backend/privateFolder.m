function [folder, remove] = privateFolder()
% PRIVATEFOLDER  A new temporary folder for this user alone. It goes when `remove` is cleared, also after an error.
    folder = [tempname() '-irrepcert'];
    if irrepcert.internal.isOctave()
        % TMPDIR may be a relative name, and the backend has another working folder.
        [parent, name] = fileparts(folder);
        folder = fullfile(feval('canonicalize_file_name', feval('tilde_expand', parent)), name);
    end
    if ispc()
        [made, ~] = mkdir(folder);
    elseif irrepcert.internal.isOctave()
        previous = feval('umask', 77);
        restore = onCleanup(@() feval('umask', previous));
        [made, remark] = mkdir(folder);
        made = made && isempty(remark); % One that exists already is someone else's.
        clear('restore');
    else
        made = irrepcert.internal.backend.runProgram({'mkdir', '-m', '700', '--', folder}, '/dev/null') == 0;
    end
    if ~made
        error('irrepcert:backend:folder', 'Cannot create the temporary folder %s.', folder);
    end
    remove = onCleanup(@() removeFolder(folder));
end

function removeFolder(folder)
    if irrepcert.internal.isOctave()
        previous = feval('confirm_recursive_rmdir', false);
        restore = onCleanup(@() feval('confirm_recursive_rmdir', previous));
    end
    [~] = rmdir(folder, 's');
end
