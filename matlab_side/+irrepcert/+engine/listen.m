function listen(folder)
% LISTEN  Run the commands that bridge/irrepcert/hosts/drive/matlab_batch.py puts in a folder, until Python has gone.
%
%   Command k is the file k.txt. The file k.done then gets its error message, if it has one.
    SILENT_SECONDS = 300;
    count = 1;
    beat = '';
    heard = tic();
    idle = tic();
    while isfolder(folder) && ~isfile(fullfile(folder, 'stop'))
        file = fullfile(folder, sprintf('%d', count));
        if isfile([file '.txt'])
            problem = '';
            try
                evalin('base', fileread([file '.txt']));
            catch failure
                problem = ['Error: ' failure.message];
            end
            irrepcert.internal.backend.writeBytes([file '.done'], [irrepcert.engine.utf8Of(problem), uint8(0)]);
            count = count + 1;
            idle = tic();
        elseif toc(heard) > SILENT_SECONDS
            latest = fileread(fullfile(folder, 'beat'));
            if strcmp(latest, beat)
                return
            end
            beat = latest;
            heard = tic();
        else
            pause(min(0.1, 0.005 + toc(idle) / 10));
        end
    end
end
