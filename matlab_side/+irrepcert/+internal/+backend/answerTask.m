function reply = answerTask(task)
% ANSWERTASK  The backend's reply to a task that needs no images of the group.
    [folder, removeFolder] = irrepcert.internal.backend.privateFolder();
    irrepcert.internal.backend.writeTask(folder, task);
    reply = irrepcert.internal.backend.callBackend(folder);
    clear('removeFolder');
end
