function passed = selftest()
% SELFTEST  Run the main cases in this Octave or MATLAB, with nothing but the backend.
%
%   irrepcert.selftest prints one line for each case, and raises an error if any failed.
%   passed = irrepcert.selftest returns false instead. RepLAB's cases are run if it has been started.
%
%   See also irrepcert.setup, irrepcert.doctor.

    cases = {'a right decomposition is certified', @right
             'a wrong one is refuted, with a witness', @wrong
             'transversals and generators give p = 0', @certain
             'permutations and a Lie algebra give p = 0', @otherSources
             'a decomposition is found, and reduces a matrix', @finding
             'a sparse decomposition gives one sector', @sectors
             'components are named, and carry the given matrices', @naming
             'a semidefinite program is reduced, and its optimum is enclosed', @programs
             'a leaking block is repaired', @repairing
             'complex, sparse and whole-numbered images', @kinds
             'labels, and text that is not ASCII', @labels
             'a seed repeats a run, and no seed does not', @seeds
             'bad input is named', @errors
             'a sampler is called, and a job file is saved', @saving
             'RepLAB: a finite group', @replabFinite
             'RepLAB: a continuous group', @replabContinuous
             'RepLAB: a decomposition is found and exported', @replabFinding};
    failed = 0;
    for i = 1:size(cases, 1)
        state = 'ok';
        remark = '';
        if strncmp(cases{i, 1}, 'RepLAB', 6) && isempty(irrepcert.engine.findReplab())
            state = 'skipped';
            remark = ' (RepLAB has not been started)';
        else
            try
                feval(cases{i, 2});
            catch failure
                state = 'FAILED';
                frames = failure.stack(~strcmp({failure.stack.name}, 'assert'));
                remark = sprintf(': %s (%s, line %d)', failure.message, frames(1).name, frames(1).line);
                failed = failed + 1;
            end
        end
        fprintf('%-8s %s%s\n', state, cases{i, 1}, remark);
    end
    if nargout > 0
        passed = failed == 0;
    elseif failed > 0
        error('irrepcert:selftest:failed', '%d of the cases failed. irrepcert.doctor checks the set-up.', failed);
    end
end

function matrix = permuting(order)
    matrix = full(sparse(order, 1:numel(order), 1));
end

function image = draw()
    image = permuting(randperm(3));
end

function list = bases()
% The natural representation of S3 is the trivial one plus one of dimension 2.
    list = {[1; 1; 1], [1 0; -1 1; 0 -1]};
end

function report = expect(verdict, varargin)
    report = irrepcert.certify(varargin{:});
    assert(strcmp(report.verdict, verdict), 'the report is %s, not %s: %s', report.verdict, verdict, report.reason);
end

function right()
    % This p takes more samples than are sent at first.
    report = expect('certified', @draw, bases(), 'p', 1e-20, 'complete', true);
    assert(report.certified && report.p <= 1e-20 && isequal([report.blocks.dimension], [1 2]), 'the fields are wrong');
    assert(strncmp(evalc('disp(report)'), 'certified', 9), 'the table is wrong');
end

function wrong()
    expect('refuted', @draw, {[1; 0; 0]});
    report = expect('refuted', @draw, {eye(3)});
    witness = report.blocks.witness;
    part = witness * witness';
    assert(min(norm(part - ones(3) / 3), norm(eye(3) - part - ones(3) / 3)) < 1e-8, 'the witness is not invariant');
end

function certain()
    swap = permuting([2 1 3]);
    cycle = permuting([2 3 1]);
    first = expect('certified', irrepcert.Transversals({{eye(3), swap}, {eye(3), cycle, cycle^2}}), bases());
    second = expect('certified', irrepcert.Generators({swap, cycle}), bases());
    assert(first.p == 0 && second.p == 0, 'p is not 0');
end

function source = permutations()
    source = irrepcert.Permutations([2 1 3; 2 3 1]);
end

function otherSources()
    first = expect('certified', permutations(), bases());
    % Two spins 1/2 are a singlet and a triplet.
    both = @(one) kron(one, eye(2)) + kron(eye(2), one);
    spins = irrepcert.LieAlgebra({both([0 1; 1 0]), both([0 -1i; 1i 0]), both([1 0; 0 -1])});
    second = expect('certified', spins, {[0; 1; -1; 0], [1 0 0; 0 1 0; 0 1 0; 0 0 1]});
    assert(first.p == 0 && second.p == 0, 'p is not 0');
end

function finding()
    reduction = irrepcert.decompose(permutations());
    assert(isequal(sort(reduction.dimensions), [1 2]), 'the dimensions are wrong');
    % The eigenvalue is 5 on the trivial block, and 2 on the other.
    X = ones(3) + 2 * eye(3);
    blocks = reduction.reduce(sparse(X));
    assert(norm([blocks{:}] - (8 - 3 * reduction.dimensions)) < 1e-8, 'the small blocks are wrong');
    assert(norm(reduction.expand(blocks) - X) < 1e-8, 'expand does not undo reduce');
    [folder, remove] = irrepcert.internal.backend.privateFolder();
    file = fullfile(folder, 'found.mat');
    reduction.save(quoted(file));
    job = load(file);
    assert(isequal(job.bases, reduction.bases), 'the file holds something else');
    clear('remove');
end

function sectors()
    % The adjacency matrix of a ring of 100 points has the eigenvalue 2 in one sector only.
    n = 100;
    shift = sparse([2:n 1], 1:n, 1);
    reduction = irrepcert.decompose(irrepcert.Permutations([2:n 1]), 'sparse', true);
    blocks = reduction.reduce(shift + shift');
    [largest, component] = max(real(full([blocks{:}])));
    V = reduction.sector(component);
    assert(issparse(blocks{1}) && issparse(V) && issparse(reduction.basis), 'a matrix is not sparse');
    assert(abs(largest - 2) < 1e-8 && norm(abs(full(V)) - 1 / sqrt(n)) < 1e-8, 'the sector is wrong');
end

function naming()
    plane = {[0 1; 1 0], [0 -1; 1 -1]};
    reduction = irrepcert.decompose(permutations(), 'like', {plane});
    assert(reduction.index([1 1]) == 2 && norm(reduction.characters(1, :) - [0 -1]) < 1e-8, 'the characters are wrong');
    assert(norm(reduction.restrict(permuting([2 3 1]), 'component', 1) - plane{2}) < 1e-8, 'the matrices are others');
end

function programs()
    % The least eigenvalue of C, which is 2, is the least trace(C * X) for X positive semidefinite with trace 1.
    C = ones(3) + 2 * eye(3);
    one = eye(3);
    program = struct('A', one(:)', 'b', 1, 'c', C(:), 'K', struct('s', 3));
    reduced = irrepcert.sdp.reduce(program, permutations());
    assert(reduced.order == 6 && numel(reduced.c) == 2, 'the small program is wrong');
    % Two numbers are left, and the optimum has all its weight on one of them.
    [~, best] = min(reduced.c' ./ reduced.A);
    x = zeros(2, 1);
    x(best) = reduced.b / reduced.A(best);
    [x, y] = reduced.lift(x, full(reduced.c(best) / reduced.A(best)));
    bounds = irrepcert.sdp.verify(program, x, y);
    assert(bounds.lower <= 2 && 2 <= bounds.upper && bounds.upper - bounds.lower < 1e-6, 'the optimum is not enclosed');
end

function repairing()
    reduction = irrepcert.repair(permutations(), {[1; 1; 1.001]});
    assert(isequal(sort(reduction.dimensions), [1 2]) && ~isempty(reduction.changes), 'the space is not filled');
    mended = reduction.bases{cellfun(@numel, reduction.bases) == 3};
    assert(norm(mended - mean(mended)) < 1e-8, 'the block still leaks');
end

function text = quoted(text)
% What double quotes would make of it: in MATLAB, a string or a string array.
    if ~irrepcert.internal.isOctave()
        text = feval('string', text);
    end
end

function kinds()
    expect('certified', @() sparse(draw()) > 0, bases());
    expect('certified', @() int8(draw()), 'projectors', cat(3, ones(3) / 3, eye(3) - ones(3) / 3));
    % MATLAB stores the real part of this basis as int32. In single precision it would be too coarse.
    whole = 2^24 + 1;
    rotation = @(t) [cos(t), -sin(t); sin(t), cos(t)];
    report = expect('certified', @() rotation(2 * pi * rand()), {[whole + 1e-20i; -whole * 1i]}, 'epsilon', 1e-12);
    assert(strcmp(report.field, 'C'), 'the field is not C');
end

function labels()
    names = {irrepcert.engine.textOf(uint8([207 129])), 'b'};
    report = expect('certified', @draw, bases(), quoted('components'), quoted(names));
    assert(isequal(report.decomposition.components, names), 'the labels changed');
    expect('certified', @draw, bases(), 'components', {1, 2});
    expect('refuted', @draw, bases(), 'components', [1 1]);
end

function seeds()
    restore = irrepcert.internal.seedRandom(1);
    expected = rand();
    clear('restore');
    restore = irrepcert.internal.seedRandom(1);
    drawn = {phases('seed', 5), phases('seed', 5), phases(), phases()};
    assert(isequal(drawn{1}, drawn{2}) && ~isequal(drawn{3}, drawn{4}), 'the samples do not follow the seed');
    assert(rand() == expected, 'the random stream was moved');
    clear('restore');
end

function samples = phases(varargin)
    job = saved(@() exp(2i * pi * rand()), {1}, 'samples', 2, varargin{:});
    samples = job.samples;
end

function job = saved(varargin)
    [folder, remove] = irrepcert.internal.backend.privateFolder();
    result = irrepcert.save(fullfile(folder, 'a job.mat'), varargin{:});
    job = load(result.file);
    clear('remove');
end

function errors()
    calls = {'irrepcert:option:unknown', {'epsilom', 1}; 'irrepcert:input:invalid', {'epsilon', 2}};
    for i = 1:size(calls, 1)
        identifier = 'no error';
        try
            irrepcert.certify(@draw, bases(), calls{i, 2}{:});
        catch failure
            identifier = failure.identifier;
        end
        assert(strcmp(identifier, calls{i, 1}), 'expected %s, but got %s', calls{i, 1}, identifier);
    end
end

function saving()
    sampler = irrepcert.Sampler(@draw);
    assert(isequal(size(sampler()), [3 3]) && numel(sampler.draw(2)) == 2, 'the sampler gives something else');
    job = saved(sampler, bases(), 'samples', 40);
    assert(isequal(job.bases, bases()) && numel(job.samples) == 40, 'the file holds something else');
    expect('certified', irrepcert.Samples(job.samples), job.bases);
end

function replabFinite()
    group = replab.S(4);
    checkSquare(group.naturalRep, [1 1 2 3 3 3 3]);
end

function replabContinuous()
    group = replab.U(2);
    checkSquare(group.definingRep, [1 3]);
end

function replabFinding()
    group = replab.S(3);
    rep = group.naturalRep;
    dec = irrepcert.decompose(rep);
    % RepLAB 0.9 gets an irrepcert.Reduction, and has no exports.
    if isprop(rep, 'divisionAlgebraName')
        expect('certified', rep, dec.export);
    end
end

function checkSquare(factor, dimensions)
    restore = irrepcert.internal.seedRandom(1);
    rep = kron(factor, factor);
    report = expect('certified', rep.decomposition);
    assert(isequal(sort([report.blocks.dimension]), dimensions), 'the dimensions are wrong');
    clear('restore');
end
