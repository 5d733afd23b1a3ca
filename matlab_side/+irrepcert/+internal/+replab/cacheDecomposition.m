function cacheDecomposition(dec)
% CACHEDECOMPOSITION  Make a replab.Irreducible the one that its parent's "decomposition" returns from now on.
%
%   The parent also caches its equivariant spaces, such as the commutant, and each of those caches what it took from
%   the old decomposition. Such a space is replaced by a new one. It must not be changed, because a replab.equivar
%   that was made from it holds blocks in the old basis.
    SPACES = {'commutant', 'antilinearInvariant', 'bilinearInvariant', 'hermitianInvariant', 'sesquilinearInvariant', ...
              'symmetricInvariant', 'trivialRowSpace', 'trivialColSpace'};
    rep = dec.parent;
    rep.cache('decomposition_double', dec, 'overwrite');
    for name = SPACES
        for type = {'double', 'exact'}
            key = [name{1} '_' type{1}];
            old = rep.cachedOrEmpty(key);
            if ~isempty(old) && old.inCache('decomposition')
                rep.cache(key, old.repR.equivariantFrom(old.repC, 'special', old.special, 'type', type{1}), 'overwrite');
            end
        end
    end
end
