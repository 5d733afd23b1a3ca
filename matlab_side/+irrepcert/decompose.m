function [dec, report, reduction] = decompose(varargin)
% DECOMPOSE  Find all irreducible blocks of a representation, and prove them.
%
%   dec = irrepcert.decompose(rep) takes a replab.Rep, and returns a
%   replab.Irreducible, as rep.decomposition does. A certified result is put
%   in RepLAB's cache: from then on it is rep.decomposition, and a new
%   replab.equivar uses it.
%
%   reduction = irrepcert.decompose(source) takes any other source of
%   irrepcert.certify, needs no RepLAB, and returns an irrepcert.Reduction.
%
%   With one output, a result that is not certified is an error.
%
%   [dec, report, reduction] = irrepcert.decompose(...) also returns the
%   irrepcert.Report, and the irrepcert.Reduction in either case. Test
%   report.certified: if it is false there is no replab.Irreducible, but [].
%
%   irrepcert.decompose(..., name, value, ...) takes the options 'epsilon', 'p',
%   'field', 'image_error', 'source', 'method', 'seed' and 'progress' of
%   irrepcert.certify, and:
%
%     'sparse'  Whether the basis, and the blocks of sparse matrices, are sparse
%               (true only above n = 20,000). A sparse result is an
%               irrepcert.Reduction for a replab.Rep too, and is not cached.
%     'like'    A cell array of irreducible representations. Their components come
%               first, in that order, and carry exactly their matrices. Each is a
%               cell array with a matrix for each generator or Lie matrix, a row
%               of numbers if its dimension is 1, or a replab.Rep of the same finite group.
%
%   Example:
%     reduction = irrepcert.decompose(irrepcert.Permutations([2 1 3 4; 2 3 4 1]))
%
%   See also irrepcert.repair, irrepcert.Reduction, irrepcert.certify.

    [dec, report, reduction] = irrepcert.internal.findBlocks('decompose', varargin, nargout > 1);
end
