function writeList(folder, name, count, item, progress, oneFile)
% WRITELIST  Write item(1), ..., item(count) to name_<k>.mat after any earlier files.
%
%   The quick MAT format holds under 2 GB in a variable, so a long list is split. With oneFile it is cut short.
    FILE_BYTES = 2^26;
    file = @(k) fullfile(folder, sprintf('%s_%d.mat', name, k));
    next = 1;
    part = struct('items', {{}});
    bytes = 0;
    for k = 1:count
        part.items{end + 1} = item(k);
        bytes = bytes + irrepcert.internal.backend.bytesOf(part.items{end});
        if bytes >= 2^31
            error('irrepcert:input:limit', 'One matrix in %s takes about 2 GB or more, which is the limit.', name);
        elseif bytes >= FILE_BYTES || k == count
            while isfile(file(next))
                next = next + 1;
            end
            irrepcert.internal.backend.writeFile(file(next), part, '-v6');
            if nargin > 5 && oneFile
                return
            end
            part.items = {};
            bytes = 0;
        end
        if nargin > 4
            progress.step();
        end
    end
end
