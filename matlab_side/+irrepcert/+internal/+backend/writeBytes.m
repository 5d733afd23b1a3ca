function writeBytes(file, bytes)
% WRITEBYTES  Write a row of uint8 as a file, and read it back: Octave's fwrite and fclose may hide a short write.
    stream = fopen(file, 'w');
    if stream < 0
        error('irrepcert:input:file', 'Cannot write %s.', file);
    end
    fwrite(stream, bytes);
    fclose(stream);
    stream = fopen(file, 'r');
    stored = numel(fread(stream, Inf, '*uint8'));
    fclose(stream);
    if stored ~= numel(bytes)
        error('irrepcert:input:file', 'Cannot write %s: only %d of %d bytes were stored. The disk may be full.', ...
              file, stored, numel(bytes));
    end
end
