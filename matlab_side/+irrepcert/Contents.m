% IRREPCERT  Proofs that a numerical decomposition of a group representation is right.
%
% Certifying
%   irrepcert.certify      - Certify a RepLAB decomposition, or bases with a source of images.
%   irrepcert.Report       - The result.
%   irrepcert.save         - Write a job file, to certify elsewhere.
%
% Setting up
%   irrepcert.setup        - Install the backend into a Python environment of its own.
%   irrepcert.doctor       - Check Python, RepLAB and the bridge between them.
%   irrepcert.selftest     - Run the main cases in this Octave or MATLAB.
%
% Finding
%   irrepcert.decompose    - Find a decomposition, with its proof.
%   irrepcert.repair       - Find the right decomposition next to a given one.
%   irrepcert.Reduction    - Its blocks as arrays, and the means to block-diagonalise.
%
% Semidefinite programs
%   irrepcert.sdp.solve    - Reduce a program by its symmetry, solve it, and prove bounds on its optimum.
%   irrepcert.sdp.reduce   - The small program, for a solver of your own.
%   irrepcert.sdp.verify   - Prove bounds from any solver's solutions.
%   irrepcert.sdp.SolvedProgram, irrepcert.sdp.ReducedProgram, irrepcert.sdp.Bounds - Their results.
%
% Blocks and sources of images
%   irrepcert.Blocks       - The bases, projectors and labels of RepLAB objects.
%   irrepcert.Sampler      - Haar-random images of a replab.Rep or a function handle.
%   irrepcert.Samples      - A stored list of Haar-random images.
%   irrepcert.Transversals - Images of the transversals of a finite group (p = 0).
%   irrepcert.Generators   - Images of a finite group's generators (p = 0).
%   irrepcert.Permutations - Generators as index lists (p = 0).
%   irrepcert.LieAlgebra   - Generators of a Lie algebra, and of the other components (p = 0).
