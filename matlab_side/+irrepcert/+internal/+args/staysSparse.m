function answer = staysSparse(bases)
% STAYSSPARSE  Whether a cell array holds sparse bases of one height that the backend will not make dense.
    DENSE_ENTRIES = 2^24; % As in bridge/irrepcert/numerics/block_lists.py.
    answer = iscell(bases) && ~isempty(bases) && all(cellfun(@issparse, bases(:)));
    if answer
        heights = cellfun('size', bases(:), 1);
        widths = cellfun('size', bases(:), 2);
        answer = heights(1) > 1 && all(heights == heights(1)) && all(widths > 0) && heights(1) * sum(widths) > DENSE_ENTRIES;
    end
end
