function bases = splitColumns(bases, sizes)
% SPLITCOLUMNS  Cut a cell array that holds one matrix into bases of these numbers of consecutive columns.
%
%   A large sparse matrix stays whole, and the backend cuts it.
    if numel(bases) ~= 1
        error('irrepcert:input:invalid', 'With ''sizes'', the bases must be one matrix.');
    elseif ~(isnumeric(sizes) && isvector(sizes) && isreal(sizes) && all(sizes >= 1 & sizes == round(sizes)))
        error('irrepcert:option:value', 'sizes must be a row of positive whole numbers.');
    elseif sum(sizes) ~= size(bases{1}, 2)
        error('irrepcert:input:invalid', 'sizes add up to %d, but the matrix has %d columns, the basis vectors.', ...
              sum(sizes), size(bases{1}, 2));
    end
    if ~irrepcert.internal.args.staysSparse(bases)
        bases = mat2cell(full(bases{1}), size(bases{1}, 1), double(sizes(:).'));
    end
end
