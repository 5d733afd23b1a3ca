function [root, release] = findReplab()
% FINDREPLAB  The folder and the version of the RepLAB that has been started, or '' for both.
    root = '';
    release = '';
    if ~isempty(which('replab.globals.replabPath'))
        root = char(replab.globals.replabPath());
    end
    if ~isempty(root)
        release = 'unknown';
        if isfile([root '/replab_version.txt'])
            release = strtrim(fileread([root '/replab_version.txt']));
        end
    end
end
