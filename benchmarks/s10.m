% Times RepLAB's decomposition of the third tensor power of S10, and its certificate. Prints both in seconds.
addpath(getenv('IRREPCERT_MATLAB_SIDE'));
irrepcert.engine.startReplab(getenv('REPLAB_PATH'));
G = replab.S(10);
nat = G.naturalRep;
rep = kron(nat, kron(nat, nat));
started = tic();
dec = rep.decomposition;
decomposing = toc(started);
started = tic();
report = irrepcert.certify(dec, 'progress', false);
certifying = toc(started);
assert(report.certified && report.p == 0 && report.decomposition.complete);
fprintf('\n%g %g\n', certifying, decomposing);
