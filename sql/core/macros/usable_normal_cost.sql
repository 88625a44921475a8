-- A year's normal cost. The database of US plans has slips of unit, which leave one far too small or far too large.
-- Its rate, which stands in for the amount, is usually set for a year or two later.
create macro models.usable_normal_cost(may_have_slipped, normal_cost, normal_cost_rate, payroll, liability) as case
    when not may_have_slipped then coalesce(normal_cost, normal_cost_rate * payroll)
    when normal_cost between 0.001 * liability and 0.5 * liability then normal_cost
    when normal_cost_rate * payroll between 0.001 * liability and 0.5 * liability then normal_cost_rate * payroll
end
