function value = variable(name)
% VARIABLE  The value of a variable in the base workspace. No other text is evaluated.
    names = baseNames();
    if ~any(strcmp(name, names))
        listed = 'There are none';
        if ~isempty(names)
            listed = ['There are: ' strjoin(reshape(names(1:min(end, 30)), 1, []), ', ')];
        end
        error('irrepcert:input:invalid', 'The host has no variable ''%s''. %s.', name, listed);
    end
    value = evalin('base', name);
end

function names = baseNames()
% An assignment, because in Octave the value of a bare call would replace the user's ans.
    evalin('base', 'irrepcert_names__ = builtin(''who'');');
    names = setdiff(evalin('base', 'irrepcert_names__'), {'irrepcert_names__'});
    evalin('base', 'builtin(''clear'', ''irrepcert_names__'');');
end
