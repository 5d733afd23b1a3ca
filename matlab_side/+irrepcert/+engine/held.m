function value = held(action, key, value, session)
% HELD  Objects kept for Python between calls, outside the user's workspace.
%
%   held('keep', key, value, session) stores a value, and held('find', key) returns it.
%   held('drop', keys) forgets a cell array of keys, and held('leave', session) all of one session's.
%
%   "clear all" forgets them too, as it should: Octave's objects break once their classes are cleared.
    persistent entries
    if isempty(entries)
        entries = cell(0, 3);
    end
    switch action
        case 'keep'
            entries(end + 1, :) = {key, session, value};
        case 'find'
            row = find(strcmp(entries(:, 1), key), 1);
            if isempty(row)
                error('irrepcert:host:cleared', 'This sampler went with "clear all". Make a new one.');
            end
            value = entries{row, 3};
        case 'drop'
            entries = entries(~ismember(entries(:, 1), key), :);
        case 'leave'
            entries = entries(~strcmp(entries(:, 2), key), :);
    end
end
