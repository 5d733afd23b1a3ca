function answer = isOctave()
% ISOCTAVE  Whether this is Octave rather than MATLAB.
    answer = exist('OCTAVE_VERSION', 'builtin') > 0;
end
