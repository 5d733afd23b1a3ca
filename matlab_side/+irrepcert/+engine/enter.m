function reply = enter(request)
% ENTER  Begin a session: go to Python's folder, start RepLAB, seed the generators, and say what is here.
    if ~isempty(request.folder)
        cd(request.folder);
    end
    reply = struct('version', version(), 'replab_problem', '');
    running = irrepcert.engine.findReplab();
    if isempty(running) && ~isempty(request.replab)
        reply.replab_problem = irrepcert.engine.startReplab(request.replab);
        if ~isempty(reply.replab_problem)
            addpath(request.started);
        end
    elseif request.insist && ~isempty(request.replab) && ~strcmp(resolved(running), resolved(request.replab))
        error('irrepcert:host:replab', 'The host already runs the RepLAB in %s, so it cannot start the one in %s.', ...
              running, request.replab);
    end
    [reply.replab, reply.replab_version] = irrepcert.engine.findReplab();
    if ~isempty(request.seed)
        seedUsersCode(request.seed);
    end
end

function folder = resolved(folder)
    previous = cd(folder);
    folder = cd(previous);
    if irrepcert.internal.isOctave()
        folder = feval('canonicalize_file_name', folder);
    end
end

function seedUsersCode(seed)
% These streams are not those of irrepcert.internal.seedRandom, from which a certificate's samples come.
    if irrepcert.internal.isOctave()
        generators = {'rand', 'randn', 'rande', 'randg', 'randp'};
        for i = 1:numel(generators)
            feval(generators{i}, 'state', [seed, 104729, i]);
        end
    else
        rng(seed, 'twister');
    end
end
