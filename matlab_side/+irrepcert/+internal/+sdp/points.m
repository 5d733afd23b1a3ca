function given = points(x, y)
% POINTS  A struct with the solutions x and y of a program and of its dual.
    given = struct('x', irrepcert.internal.args.asMatrix(x, 'x', true), 'y', irrepcert.internal.args.asMatrix(y, 'y', true));
end
