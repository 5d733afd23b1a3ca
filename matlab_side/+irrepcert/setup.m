function works = setup(varargin)
% SETUP  Install the backend into a Python environment of its own, and run the doctor.
%
%   irrepcert.setup finds a Python 3.10 or later, says what it will do, and
%   does it. The backend comes from the files that came with this function. pip
%   downloads NumPy, SciPy and h5py. Nothing is installed outside the
%   environment, so deleting its folder undoes it. IRREPCERT_HOME says where it goes.
%
%   works = irrepcert.setup(name, value, ...) returns the doctor's answer, and takes:
%
%     'python'   The Python to make the environment from (the first one found).
%     'sdp'      Whether to install what irrepcert.sdp needs as well: solvers, and a
%                graph library that finds symmetries (false).
%     'dry_run'  Whether only to say what would be done (false).
%
%   See also irrepcert.doctor, irrepcert.selftest.

    options = irrepcert.internal.args.parseOptions(varargin, struct('python', '', 'sdp', false, 'dry_run', false));
    if ~ischar(options.python)
        error('irrepcert:option:value', 'python must be the name of a program.');
    end
    irrepcert.internal.args.checkFlag(options.dry_run, 'dry_run');
    found = irrepcert.internal.backend.layout();
    if isempty(found.kind)
        error('irrepcert:setup:files', ['The backend''s files are not beside the folder +irrepcert. Keep the checkout, ' ...
              'or the unpacked zip, whole.']);
    end
    if irrepcert.internal.args.checkFlag(options.sdp, 'sdp')
        if strcmp(found.kind, 'pip')
            error('irrepcert:setup:files', ['These files were installed by pip, and the same Python is the backend. ' ...
                  'Give it the solvers: pip install igraph sdpa-python cvxopt.']);
        end
        found.install{1} = [found.install{1} '[sdp]'];
    end
    [folder, removeFolder] = irrepcert.internal.backend.privateFolder();
    log = fullfile(folder, 'log.txt');
    python = findPython(options.python, found, log);
    fprintf(['irrepcert.setup will:\n  1. use %s to make a Python environment in %s, in place of any earlier one\n' ...
             '  2. have pip install there %s, and download the packages that are needed (about 60 MB, and more with ''sdp'')\n' ...
             '  3. run irrepcert.doctor\n'], strjoin(python, ' '), found.private, strjoin(found.install, ' '));
    if ~isempty(getenv('IRREPCERT_PYTHON'))
        fprintf('The environment is not used while IRREPCERT_PYTHON is set, as it is now.\n');
    end
    healthy = false;
    if ~options.dry_run
        irrepcert.internal.backend.resident();
        step('Making the environment', [python, {'-I', '-m', 'venv', '--clear', found.private}], log);
        step('Installing', [{found.private_python, '-I', '-m', 'pip', 'install', '--quiet', '--disable-pip-version-check'}, ...
                            found.install], log);
        healthy = irrepcert.doctor();
    end
    clear('removeFolder');
    if nargout > 0
        works = healthy;
    end
end

function python = findPython(chosen, found, log)
    candidates = {{chosen}};
    if isempty(chosen)
        candidates = irrepcert.internal.backend.pythonCandidates(found);
        if ~ispc()
            % The system's own may be old, and a program started from the desktop has a short PATH.
            others = [arrayfun(@(minor) sprintf('python3.%d', minor), 14:-1:10, 'UniformOutput', false), ...
                      {'/opt/homebrew/bin/python3', '/usr/local/bin/python3'}];
            candidates = [candidates, cellfun(@(name) {name}, others, 'UniformOutput', false)];
        end
    end
    failures = '';
    for i = 1:numel(candidates)
        python = candidates{i};
        if strncmp(python{1}, [found.private filesep()], numel(found.private) + 1)
            cause = 'it is in the environment that will be replaced';
        elseif irrepcert.internal.backend.runProgram([python, {found.launcher, 'check'}], log) == 0
            return
        else
            [~, cause] = irrepcert.internal.backend.logOf(log);
        end
        failures = sprintf('%s\n  %s: %s', failures, strjoin(python, ' '), cause);
    end
    error('irrepcert:backend:notFound', ['No Python 3.10 or later was found:%s\nInstall one from https://www.python.org, ' ...
          'or name yours: irrepcert.setup(''python'', FILE).'], failures);
end

function step(what, words, log)
    fprintf('%s...\n', what);
    if irrepcert.internal.isOctave()
        feval('fflush', 1);
    end
    if irrepcert.internal.backend.runProgram(words, log) ~= 0
        error('irrepcert:setup:failed', '%s failed: %s\n%s', what, strjoin(words, ' '), irrepcert.internal.backend.logOf(log));
    end
end
