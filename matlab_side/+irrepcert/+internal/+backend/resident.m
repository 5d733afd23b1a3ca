function [status, python] = resident(folder, words, python)
% RESIDENT  A backend that stays between calls, as bridge/irrepcert/hosts/serve/resident.py describes.
%
%   resident(folder) hands the folder to the one that is running, if there is one and it still fits the environment.
%   resident(folder, words, python) first starts one with this command. resident() stops it, and resident('')
%   does so if it was left in the middle of a call.
%
%   The status is 0 unless the process died. The folder's reply says whether anything was done. No backend is kept
%   in MATLAB or on Windows, which lack these pipes, or if IRREPCERT_IDLE is 0.
    LONG_SECONDS = 20;
    persistent kept
    status = 0;
    if nargin < 3
        python = '';
    end
    if ~irrepcert.internal.isOctave() || ispc()
        return
    end
    mlock(); % "clear all" must not lose track of the process.
    if nargin == 1 && isempty(folder)
        if ~isempty(kept) && kept.busy
            stop(kept);
            kept = [];
        end
        return
    end
    names = {'IRREPCERT_PYTHON', 'IRREPCERT_HOME', 'IRREPCERT_IDLE', 'PATH', 'PYTHONPATH', 'OMP_NUM_THREADS', 'OPENBLAS_NUM_THREADS'};
    setting = [cellfun(@getenv, names, 'UniformOutput', false), {mfilename('fullpath')}];
    if ~isempty(kept) && ~(nargin == 1 && ~kept.busy && isequal(kept.setting, setting) && isOpen(kept) && isRunning(kept))
        stop(kept);
        kept = [];
    end
    if nargin == 3 && str2double(getenv('IRREPCERT_IDLE')) ~= 0
        kept = start(words, python, setting);
    end
    if isempty(kept)
        return
    end
    python = kept.python;
    % An error or Ctrl-C stops the process before its folder goes.
    guard = onCleanup(@() irrepcert.internal.backend.resident(''));
    kept.busy = true;
    started = tic();
    % A new process takes its first folder from IRREPCERT_FOLDER: it may fail to start, and leave a broken pipe.
    if nargin == 1
        fprintf(kept.input, '%s\n', sprintf('%02x', double(folder)));
        feval('fflush', kept.input);
    end
    status = await(kept);
    % After long work a new start costs little, and the memory is better given back.
    kept.busy = status ~= 0 || toc(started) > LONG_SECONDS;
    clear('guard');
end

function process = start(words, python, setting)
    try
        [input, output, pid] = feval('popen2', shell(), [{'-c', 'exec "$@" 2>/dev/null', 'sh'}, words]);
        process = struct('input', input, 'output', output, 'pid', pid, 'python', python, 'setting', {setting}, 'busy', false);
    catch
        process = [];
    end
end

function name = shell()
% Octave names the pipes after the program. This spelling tells ours from files that took their numbers after "fclose all".
    name = '/bin/./sh';
end

function answer = isOpen(process)
    answer = isOurs(process.input) && isOurs(process.output);
end

function answer = isOurs(file)
    answer = any(fopen('all') == file) && strncmp(fopen(file), shell(), numel(shell()));
end

function answer = isRunning(process)
    answer = feval('waitpid', process.pid, feval('WNOHANG')) == 0;
end

function stop(process)
    % Until it has been waited for, its number cannot be another process's.
    if isRunning(process)
        [~] = feval('kill', process.pid, 9);
        feval('waitpid', process.pid);
    end
    for file = [process.input, process.output]
        if isOurs(file)
            fclose(file);
        end
    end
end

function status = await(process)
% Shows what the process prints, up to the zero byte that ends its answer.
    started = tic();
    while true
        [ended, how] = feval('waitpid', process.pid, feval('WNOHANG'));
        bytes = reshape(fread(process.output, Inf, 'uint8'), 1, []);
        feval('fclear', process.output);
        if any(bytes > 0)
            fprintf('%s', char(bytes(bytes > 0)));
            feval('fflush', 1);
        end
        if any(bytes == 0)
            status = 0;
            return
        elseif ended ~= 0
            % As a shell reports it: the exit code, or 128 plus the signal. With no answer it is never 0.
            status = max([1, floor(how / 256), (128 + mod(how, 128)) * (mod(how, 128) > 0)]);
            return
        end
        builtin('pause', min(0.05, 0.001 + toc(started) / 100));
    end
end
