function report = certify(varargin)
% CERTIFY  Prove that blocks are close to invariant, irreducible subspaces.
%
%   report = irrepcert.certify(x) certifies a replab.Irreducible (as from
%   rep.decomposition), a replab.Isotypic, a replab.SubRep, or a cell array of
%   those. An Irreducible is certified as a whole, and must fill the space.
%   Their projections, encodings and indicators are proved or refuted too.
%
%   report = irrepcert.certify(rep) certifies rep.decomposition, and
%   irrepcert.certify(rep, data) the struct data = dec.export.
%
%   report = irrepcert.certify(source, bases) needs no RepLAB. The source is an
%   irrepcert.Generators, Permutations, LieAlgebra, Transversals, Samples or Sampler,
%   a replab.Rep, or a function handle that returns a Haar-random image. The bases
%   are a cell array of n x d matrices of full rank, an irrepcert.Blocks or an
%   irrepcert.Reduction. Give very many blocks as one sparse matrix with 'sizes':
%   for monomial generators, and a Lie algebra with diagonal weights, it stays sparse.
%
%   report = irrepcert.certify(..., name, value, ...) sets options:
%
%     'epsilon'      The distance to prove, between projectors (1e-8).
%     'p'            The accepted chance that the report is wrong (1e-7).
%     'field'        'R' or 'C' (the rep's field, else 'R' only for real data).
%     'components'   One label per block, 'auto', or 'none' for the blocks alone.
%     'complete'     Whether the blocks must fill the space.
%     'isotypic'     Whether a block may be a multiple of one irreducible (false).
%     'projectors'   An n x n x m array or a cell array, instead of the bases.
%     'sizes'        With one matrix as the bases: how many columns each block has.
%     'image_error'  A bound on each image's Frobenius error (else it is measured).
%     'source'       For a finite RepLAB group: 'generators' or 'transversals' (p = 0),
%                    'samples', or 'auto', which goes on where generators fall short.
%     'method'       'spectral', or 'walk' for the paper's algorithms, with their
%                    options 't', 'delta_conf', 'r_G', 'explore' and 'max_flops'.
%     'seed'         A whole number that makes the run repeatable (else from the system).
%     'progress'     Whether long work shows progress (true).
%
%   Example:
%     G = replab.S(4);
%     rep = G.naturalRep;
%     report = irrepcert.certify(rep.decomposition, 'epsilon', 1e-10)
%
%   See also irrepcert.Report, irrepcert.save, irrepcert.doctor.

    [data, options] = irrepcert.internal.args.parseCall(varargin, irrepcert.internal.args.proofOptions());
    restoreRandom = irrepcert.internal.seedRandom(options.seed);
    report = irrepcert.Report(irrepcert.internal.backend.answerInSteps(data, options, @isSettled));
    clear('restoreRandom');
end

function answer = isSettled(reply)
% Whether the report leaves nothing inconclusive.
    parts = [{reply.report, reply.report.decomposition}, reply.report.blocks];
    answer = all(cellfun(@(part) isempty(part) || ~strcmp(part.verdict, 'inconclusive'), parts));
end
