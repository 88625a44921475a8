-- The first of a month that is nearest to a date, as a count of months, so that 30 June and 1 July are one date.
create macro models.month_number(a_date) as 12 * year(a_date) + month(a_date) + (day(a_date) > 15)::int
