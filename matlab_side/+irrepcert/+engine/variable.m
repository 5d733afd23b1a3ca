function value = variable(name)
% VARIABLE  The value of a variable in the base workspace. No other text is evaluated.
    names = evalin('base', 'builtin(''who'')');
    if ~any(strcmp(name, names))
        listed = 'There are none';
        if ~isempty(names)
            listed = ['There are: ' strjoin(reshape(names(1:min(end, 30)), 1, []), ', ')];
        end
        error('irrepcert:input:invalid', 'The host has no variable ''%s''. %s.', name, listed);
    end
    value = evalin('base', name);
end
