-- What a total covers. Each argument describes one part, or is NULL where the total leaves that part out.
create macro models.scope_words(employees, social_security, employees_not_apart) as case
    when social_security is null then 'Government employees (' || employees || '); social security is left out'
    when employees is not null then 'Social security (' || social_security || ') and government employees (' || employees || ')'
    when employees_not_apart then 'Social security (' || social_security || '); employees'' unfunded schemes are not reported apart'
    else 'Social security (' || social_security || '); government employees are left out'
end
