% Saves RepLAB's decomposition of S10's natural representation cubed in the file JOB. Prints the time that it took to find.
addpath(getenv('IRREPCERT_MATLAB_SIDE'));
irrepcert.engine.startReplab(getenv('REPLAB_PATH'));
G = replab.S(10);
nat = G.naturalRep;
rep = kron(nat, kron(nat, nat));
started = tic();
dec = rep.decomposition;
decomposing = toc(started);
irrepcert.save(getenv('JOB'), dec, 'source', 'generators', 'progress', false);
fprintf('\n%g\n', decomposing);
