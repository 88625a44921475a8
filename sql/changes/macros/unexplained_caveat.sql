-- The caveat on a change whose step `other` is over a tenth of the opening liability; NULL on any other.
create macro models.unexplained_caveat(other, opening_liability) as case
    when abs(other) > 0.1 * opening_liability and opening_liability > 0 then
        models.caveat_with('change_unexplained', printf('%+.0f%%', 100 * other / opening_liability))
end
