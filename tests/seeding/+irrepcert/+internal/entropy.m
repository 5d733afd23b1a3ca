function words = entropy(count)
% ENTROPY  Stands in for the system's entropy in tests: the words depend on the test, and on how often it has asked.
    file = fopen(fullfile(getenv('IRREPCERT_TEST_COUNTS'), 'octave'), 'a');
    fwrite(file, '.');
    number = ftell(file);
    fclose(file);
    words = mod(str2double(getenv('IRREPCERT_TEST_KEY')) + 40503 * number + 2654435761 * (1:count), 2^32);
end
