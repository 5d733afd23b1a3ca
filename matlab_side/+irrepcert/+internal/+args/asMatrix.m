function matrix = asMatrix(value, name, keepFull)
% ASMATRIX  A full or sparse matrix that every MAT reader understands.
%
%   Single precision stays single, so that the backend knows its error. A full matrix that is nearly all zeros
%   becomes sparse, but with keepFull only if it is large, as Octave's eye(n) can be at no cost.
    if ~(isnumeric(value) || islogical(value)) || ndims(value) > 2
        error('irrepcert:input:invalid', '%s must be a matrix of numbers, not a %s of size %s.', ...
              name, class(value), mat2str(size(value)));
    end
    least = 64;
    if nargin > 2 && keepFull
        least = 20000;
    end
    if isa(value, 'single')
        matrix = full(value);
    elseif issparse(value) || (size(value, 1) > least && nnz(value) <= size(value, 1))
        matrix = sparse(double(value));
    else
        matrix = full(double(value));
    end
end
