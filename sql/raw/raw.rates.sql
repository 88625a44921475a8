/*
description = "Interest rates as read."
grain = "file, curve, date and tenor"

[columns]
dataset = { description = "The one dataset that this row serves; NULL if it serves all." }
curve_id = { description = "The curve's identifier." }
kind = { type = "text", values = ["swap", "government", "plan"], description = "What the rate is." }
currency = {}
country = { description = "The issuer of a government bond." }
observation_date = {}
tenor_years = {}
rate = { type = "rate", description = "The rate a year, as quoted." }
quote = {}
note = {}
publisher = {}
source_file = {}
line = {}
compounding = {}
edition = {}
*/

-- check a_curve_is_quoted_one_way: A curve's rates on one date are all par, all zero or all forward rates.
select
    min(source_file) as source_file, max(line) as line, 'quote' as column_name,
    printf('curve "%s" at %s mixes %s and %s rates. Quote it one way.', curve_id, observation_date::text, min(quote), max(quote)) as problem
from raw.rates
where publisher = 'user'
group by dataset, curve_id, kind, currency, observation_date
having min(quote) <> max(quote);

-- check no_duplicate_quote: The user's files give one rate for each kind, currency, date and tenor, or each tenor of a plan's curve.
select
    source_file, line, 'tenor_years' as column_name,
    printf(
        'the %g-year %s %s rate at %s is a duplicate of %s. Remove one of the rows, or name the dataset each serves.',
        tenor_years, currency, kind, observation_date::text, first_value(models.place(source_file, line)) over copies
    ) as problem
from raw.rates
where publisher = 'user'
window copies as (
    partition by
        dataset, kind, currency, observation_date, tenor_years,
        case when kind = 'plan' then curve_id when kind = 'government' then country end
    order by source_file, line
)
qualify row_number() over copies > 1;
