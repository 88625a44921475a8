-- A moved liability's range runs from it divided by this factor to it multiplied: exp(width × |ln(moved / base)|).
create macro models.range_factor(moved, base, width) as case
    when moved > 0 and base > 0 then exp(width * abs(ln(moved / base)))
    when width is not null then 1
end
