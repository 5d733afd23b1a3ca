function [program, data, options] = parseProgram(given, counts, defaults)
% PARSEPROGRAM  Split the arguments of a function of irrepcert.sdp.
%
%   program  The arguments of Python's Problem, as a struct.
%   data     The arguments between the program and the options. counts lists how many there may be.
%   options  The defaults, overwritten by the options of those names.
    count = 0;
    while count < numel(given) && ~irrepcert.internal.args.isText(given{count + 1})
        count = count + 1;
    end
    if count > 0 && isstruct(given{1})
        program = fromStruct(given{1});
        data = given(2:count);
    elseif count >= 4
        program = cell2struct(given(1:4), {'A', 'b', 'c', 'K'}, 2);
        data = given(5:count);
    else
        error('irrepcert:input:invalid', ['Give the program as A, b, c, K, or as one struct of these. A file is ' ...
              'read from the shell: irrepcert sdp FILE.']);
    end
    if ~any(numel(data) == counts)
        wanted = {'the symmetry may', 'x and y, of which one may be [], must'};
        error('irrepcert:input:invalid', 'After the program %s follow, and then options by name.', wanted{1 + all(counts == 2)});
    elseif ~(isstruct(program.K) && isscalar(program.K))
        error('irrepcert:input:invalid', 'K must be a struct with some of the fields f, l, q and s.');
    end
    for name = {'A', 'b', 'c'}
        program.(name{1}) = irrepcert.internal.args.asMatrix(program.(name{1}), name{1});
    end
    own = {'nonnegative', false, 'factor', 1, 'offset', 0};
    for i = 1:2:numel(own)
        defaults.(own{i}) = own{i + 1};
    end
    options = irrepcert.internal.args.parseOptions(given(count + 1:end), defaults);
    program.nonnegative = irrepcert.internal.args.checkFlag(options.nonnegative, 'nonnegative');
    for name = {'factor', 'offset'}
        if ~(isnumeric(options.(name{1})) && isscalar(options.(name{1})))
            error('irrepcert:option:value', '%s must be a number.', name{1});
        end
        program.(name{1}) = full(double(options.(name{1})));
    end
    options = rmfield(options, own(1:2:end));
end

function program = fromStruct(model)
    if ~(isscalar(model) && all(isfield(model, {'b', 'K'})) && sum(isfield(model, {'A', 'At'})) == 1 && ...
         sum(isfield(model, {'c', 'C'})) == 1)
        error('irrepcert:input:invalid', ['A program''s struct has the fields A or At, b, c or C, and K. YALMIP''s export ' ...
              'gives one for sdpsettings(''solver'', ''sedumi'').']);
    end
    program = struct('b', {model.b}, 'K', {model.K});
    if isfield(model, 'At')
        program.A = irrepcert.internal.args.asMatrix(model.At, 'At').';
    elseif all(isfield(model, {'C', 'pars'}))
        % YALMIP's A is transposed, which the shape of a square one does not show.
        program.A = irrepcert.internal.args.asMatrix(model.A, 'A').';
    else
        program.A = model.A;
    end
    if isfield(model, 'C')
        program.c = model.C;
    else
        program.c = model.c;
    end
end
