function [dec, report, reduction] = repair(varargin)
% REPAIR  Find the right decomposition next to the given blocks, and prove it.
%
%   The blocks may leak, be reducible, repeat each other, be grouped wrongly, or
%   leave part of the space out. Right ones come back as they were.
%
%   dec = irrepcert.repair(x) takes a replab.Irreducible, Isotypic or SubRep, or
%   a cell array of those, and returns a replab.Irreducible of their parent. So
%   does irrepcert.repair(rep, bases). A certified result is put in RepLAB's
%   cache: from then on it is rep.decomposition, and a new replab.equivar uses it.
%
%   reduction = irrepcert.repair(source, bases) takes any other source of
%   irrepcert.certify, needs no RepLAB, and returns an irrepcert.Reduction.
%
%   With one output, a result that is not certified is an error.
%
%   [dec, report, reduction] = irrepcert.repair(...) also returns the
%   irrepcert.Report, and the irrepcert.Reduction in either case. Test
%   report.certified: if it is false there is no replab.Irreducible, but [].
%   reduction.changes says what was done.
%
%   irrepcert.repair(..., name, value, ...) takes the options of
%   irrepcert.decompose, and 'components', 'projectors' and 'sizes'.
%
%   Example:
%     G = replab.S(4);
%     rep = G.naturalRep;
%     [dec, report, reduction] = irrepcert.repair(rep, {[1; 1; 1; 1.001]})
%
%   See also irrepcert.decompose, irrepcert.Reduction, irrepcert.certify.

    [dec, report, reduction] = irrepcert.internal.findBlocks('repair', varargin, nargout > 1);
end
