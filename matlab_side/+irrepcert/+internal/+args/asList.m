function list = asList(value, name, varargin)
% ASLIST  A row cell of matrices, from a cell array, the pages of an array, or one matrix. The rest is for asMatrix.
    if iscell(value)
        list = reshape(value, 1, []);
    elseif (isnumeric(value) || islogical(value)) && ndims(value) == 3
        list = reshape(num2cell(value, [1 2]), 1, []);
    else
        list = {value};
    end
    if isempty(value)
        error('irrepcert:input:invalid', '%s holds no matrices.', name);
    end
    for i = 1:numel(list)
        list{i} = irrepcert.internal.args.asMatrix(list{i}, sprintf('%s, matrix %d', name, i), varargin{:});
    end
end
