function writeFile(file, variables, format, name)
% WRITEFILE  Save the fields of a struct as the variables of a MAT file, and check that they all arrived.
%
%   Octave's save raises no error when a write falls short. An error calls the file `name`, if that is given.
    if nargin < 4
        name = file;
    end
    try
        save(file, '-struct', 'variables', format);
        if strcmp(format, '-v7.3')
            count = numel(who('-file', file));
        else
            count = wholeVariables(file);
        end
    catch failure
        error('irrepcert:input:file', 'Cannot write %s: %s', name, failure.message);
    end
    if count ~= numel(fieldnames(variables))
        error('irrepcert:input:file', ['Cannot write %s: only part of it was stored. The disk may be full, or a ' ...
              'quota or a limit on the size of files was reached.'], name);
    end
end

function count = wholeVariables(file)
% How many variables a MAT file of version 6 or 7 holds to their last byte.
%
% After the header, each variable is its type and its length, of four bytes each, and then that many bytes.
    HEADER_BYTES = 128;
    [stream, message] = fopen(file, 'r');
    if stream < 0
        error('irrepcert:input:file', '%s', message);
    end
    closeStream = onCleanup(@() fclose(stream));
    fseek(stream, 0, 'eof');
    bytes = ftell(stream);
    count = 0;
    place = HEADER_BYTES;
    while place + 8 <= bytes
        fseek(stream, place + 4, 'bof');
        place = place + 8 + fread(stream, 1, 'uint32');
        count = count + (place <= bytes);
    end
    clear('closeStream');
end
