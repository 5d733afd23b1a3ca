% The ground energy of H = sum of S_i . S_(i+1) on a ring of spins 1/2 with S_z = 0, sector by sector.
% irrepcert must be on the path. Set the variable "spins" first for another length than 16.
if ~exist('spins', 'var')
    spins = 16;
end

% A state is a whole number whose bits are the spins. place(s + 1) is the number of the state s.
bits = mod(floor((0:2^spins - 1)' ./ 2 .^ (0:spins - 1)), 2);
bits = bits(sum(bits, 2) == spins / 2, :);
n = size(bits, 1);
weights = 2 .^ (0:spins - 1)';
place = zeros(2^spins, 1);
place(bits * weights + 1) = 1:n;
number = @(moved) place(moved * weights + 1);

% A bond is half the swap of its two spins, less a quarter.
H = -spins / 4 * speye(n);
for i = 1:spins
    pair = [i, mod(i, spins) + 1];
    order = 1:spins;
    order(pair) = fliplr(pair);
    H = H + sparse(number(bits(:, order)), 1:n, 0.5, n, n);
end

% A translation, a reflection, and flipping every spin.
symmetries = {number(circshift(bits, 1, 2)), number(fliplr(bits)), number(1 - bits)};
reduction = irrepcert.decompose(irrepcert.Permutations(symmetries), 'sparse', true);
disp(reduction);
blocks = reduction.reduce(H);
lowest = zeros(size(blocks));
for i = 1:numel(blocks)
    if size(blocks{i}, 1) < 200
        lowest(i) = min(eig(full(blocks{i})));
    else
        lowest(i) = eigs(blocks{i}, 1, 'sa');
    end
end
[energy, component] = min(lowest);
fprintf('ground energy %.12f, in component %d\n', energy, component);
