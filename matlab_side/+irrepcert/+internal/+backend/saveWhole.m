function saveWhole(file, variables)
% SAVEWHOLE  Write a compressed MAT file beside its destination, and move it there only once it is whole.
    folder = fileparts(file);
    if isempty(folder)
        folder = pwd();
    end
    if ~isfolder(folder) || isfolder(file)
        error('irrepcert:input:file', 'Cannot write %s: it is a folder, or its folder does not exist.', file);
    end
    draft = [tempname(folder) '.mat'];
    removeDraft = onCleanup(@() discard(draft));
    format = '-v7';
    if ~irrepcert.internal.isOctave()
        about = whos('variables');
        if about.bytes >= 2^31
            format = '-v7.3';
        end
    end
    irrepcert.internal.backend.writeFile(draft, variables, format, file);
    if irrepcert.internal.isOctave()
        % Octave's movefile goes through a shell.
        [failed, message] = feval('rename', draft, file);
    else
        [moved, message] = movefile(draft, file, 'f');
        failed = ~moved;
    end
    if failed
        error('irrepcert:input:file', 'Cannot write %s: %s', file, message);
    end
    clear('removeDraft');
end

function discard(file)
    if isfile(file) && irrepcert.internal.isOctave()
        feval('unlink', file);
    elseif isfile(file)
        delete(file);
    end
end
