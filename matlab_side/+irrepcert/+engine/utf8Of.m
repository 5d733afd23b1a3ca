function bytes = utf8Of(text)
% UTF8OF  A text's UTF-8 bytes. Octave's text is those bytes already, and need not be valid.
    if irrepcert.internal.isOctave() || isempty(text)
        bytes = uint8(text);
    else
        bytes = unicode2native(text, 'UTF-8');
    end
end
