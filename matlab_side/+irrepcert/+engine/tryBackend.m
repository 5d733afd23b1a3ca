function [works, text, python] = tryBackend()
% TRYBACKEND  Have Python certify a right decomposition and refute a wrong one, and say how that went.
%
%   python says which Python and which release answered, or is '' if none did.
    python = '';
    try
        % The group of order 2 swaps two coordinates. The sum and the difference are invariant.
        source = irrepcert.Transversals({{eye(2), [0 1; 1 0]}});
        [data, options] = irrepcert.internal.args.parseCall({source, {[1; 1], [1; -1]}}, irrepcert.internal.args.proofOptions());
        [reply, program] = irrepcert.internal.backend.answerJob(irrepcert.internal.Job(data, options));
        python = sprintf('%s, with irrepcert %s', program, reply.report.version);
        wrong = irrepcert.certify(source, {[1; 0], [0; 1]});
        works = strcmp(reply.report.verdict, 'certified') && strcmp(wrong.verdict, 'refuted');
        text = 'certifies a right decomposition and refutes a wrong one';
        if ~works
            text = sprintf('a right decomposition is %s and a wrong one %s; install irrepcert again', ...
                           reply.report.verdict, wrong.verdict);
        end
    catch failure
        works = false;
        text = failure.message;
    end
end
