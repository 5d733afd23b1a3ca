% Prove Tsirelson's bound on the CHSH expression, by a semidefinite program that is reduced by its symmetry.
% RepLAB and irrepcert must be on the path, and the backend needs a solver: see irrepcert.setup.

% The moment matrix has the entries <u' * v>, for u and v among 1, A0, A1, B0, B1, A0*B0, A0*B1, A1*B0, A1*B1.
% These rows say which of 1, A0, A1 and which of 1, B0, B1 each of them holds.
alice = [1 2 3 1 1 2 2 3 3];
bob = [1 1 1 2 3 2 3 2 3];

% A0 and A1 square to 1, so a product of two is one of five words: 1, A0, A1, A0*A1, A1*A0. Entries with the same
% words hold the same moment. The matrix can be taken real, so those with the reversed words do too.
word = [0 1 2; 1 0 3; 2 4 0];
code = 5 * word(alice, alice) + word(bob, bob);
[~, ~, moment] = unique(min(code, code'));
where = sparse(moment(:), 1:81, 1);

% SeDuMi's dual form, which is also what YALMIP exports: the largest b'*y with c - A'*y positive semidefinite.
% The first moment is <1> = 1, and y lists the others. The objective is A0*B0 + A0*B1 + A1*B0 - A1*B1.
chsh = zeros(9);
chsh(1, 6:9) = [1 1 1 -1];
A = -where(2:end, :);
b = where(2:end, :) * chsh(:);
c = where(1, :)';
K = struct('s', 9);

% It is unchanged when the parties are swapped, and when A0 and A1 are swapped and B1 is negated.
swapParties = [1 4 5 2 3 6 8 7 9];
swapSettings = [1 3 2 4 -5 8 -9 6 -7];
G = replab.SignedPermutationGroup.of(swapParties, swapSettings);
rep = G.naturalRep;

result = irrepcert.sdp.solve(A, b, c, K, rep);
disp(result);
fprintf('\nThe upper bound is %.1e above 2 * sqrt(2).\n', result.upper - 2 * sqrt(2));
assert(result.lower <= 2 * sqrt(2) && 2 * sqrt(2) <= result.upper);
