function flag = checkFlag(value, name)
% CHECKFLAG  An option that must be true or false, as a logical.
    if ~(isequal(value, true) || isequal(value, false))
        error('irrepcert:option:value', '%s must be true or false.', name);
    end
    flag = isequal(value, true);
end
