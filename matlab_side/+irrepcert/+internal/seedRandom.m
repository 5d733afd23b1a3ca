function restore = seedRandom(seed)
% SEEDRANDOM  Seed rand and randn until the result is cleared. [] leaves them alone.
%
%   The streams differ from those of rng(seed): a certificate must not reuse the
%   samples from which a decomposition was computed.
    restore = [];
    if isempty(seed)
        return
    end
    if ~(isnumeric(seed) && isscalar(seed) && isreal(seed) && seed >= 0 && seed < 2^32 && seed == round(seed))
        error('irrepcert:option:value', 'seed must be a whole number from 0 to 2^32 - 1.');
    end
    seed = double(seed);
    if irrepcert.internal.isOctave()
        uniform = rand('state');
        normal = randn('state');
        restore = {onCleanup(@() rand('state', uniform)), onCleanup(@() randn('state', normal))};
        rand('state', [seed, 7919, 1]);
        randn('state', [seed, 7919, 2]);
    else
        previous = rng();
        restore = onCleanup(@() rng(previous));
        rng(mod(seed + 2654435761, 2^32), 'twister');
    end
end
