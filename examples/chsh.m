% Block-diagonalise a CHSH moment matrix, and compare its eigenvalues within the certified bound.
% RepLAB and irrepcert must be on the path.

% The monomials are 1, A0, A1, B0, B1, A0*B0, A0*B1, A1*B0, A1*B1. The expression A0*B0 + A0*B1 + A1*B0 - A1*B1 is
% unchanged when the parties are swapped, and when A0 and A1 are swapped and B1 is negated.
swapParties = [1 4 5 2 3 6 8 7 9];
swapSettings = [1 3 2 4 -5 8 -9 6 -7];
G = replab.SignedPermutationGroup.of(swapParties, swapSettings);
rep = G.naturalRep;

% The moment matrix of the optimal measurements on a noisy maximally entangled state. It has those symmetries.
X = [0 1; 1 0];
Z = [1 0; 0 -1];
A = {kron(Z, eye(2)), kron(X, eye(2))};
B = {kron(eye(2), Z + X) / sqrt(2), kron(eye(2), Z - X) / sqrt(2)};
monomials = [{eye(4)}, A, B, {A{1} * B{1}, A{1} * B{2}, A{2} * B{1}, A{2} * B{2}}];
pure = [1; 0; 0; 1] / sqrt(2);
state = 0.9 * (pure * pure') + 0.1 * eye(4) / 4;
moments = zeros(9);
for i = 1:9
    for j = 1:9
        moments(i, j) = trace(state * monomials{i}' * monomials{j});
    end
end

dec = rep.decomposition;
report = irrepcert.certify(dec);
disp(report);
assert(report.certified && report.decomposition.harmonised);

% Keep one small matrix for each component, as a symmetry-reduced semidefinite program does. Every block here has real
% type, so its entries are numbers.
blocks = irrepcert.Blocks(dec);
reduced = [];
for component = unique(blocks.components)
    copies = blocks.bases(blocks.components == component);
    d = size(copies{1}, 2);
    small = zeros(numel(copies));
    for i = 1:numel(copies)
        for j = 1:numel(copies)
            small(i, j) = trace(copies{i}' * moments * copies{j}) / d;
        end
    end
    reduced = [reduced; repmat(eig((small + small') / 2), d, 1)];
end

% By Weyl's inequality, no eigenvalue of B'*moments*B is further from these than the block error. B is orthogonal to
% within the second term.
basis = [blocks.bases{:}];
bound = (report.decomposition.block_error + norm(basis' * basis - eye(9))) * norm(moments);
difference = max(abs(sort(reduced) - sort(eig((moments + moments') / 2))));
fprintf('\nCHSH value %.4f. The eigenvalues differ by %.1e; the certified bound is %.1e.\n', ...
        moments(1, 6:9) * [1; 1; 1; -1], difference, bound);
assert(difference <= bound);
