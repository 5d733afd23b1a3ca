function writeTask(folder, task)
% WRITETASK  Tell the backend what to do other than certify. read_task in bridge/irrepcert/hosts/serve/request.py reads it.
%
%   Those fields of task.options that are not empty become keyword arguments there.
    if isfield(task, 'options')
        for name = reshape(fieldnames(task.options), 1, [])
            if ~isempty(task.options.(name{1}))
                task.(['option_' name{1}]) = task.options.(name{1});
            end
        end
        task = rmfield(task, 'options');
    end
    task = irrepcert.internal.backend.writeLists(folder, task);
    task = irrepcert.internal.backend.mapText(task, @ischar, @(text) unicode2native(text, 'UTF-8'));
    irrepcert.internal.backend.writeFile([folder filesep() 'task.mat'], task, '-v6');
end
