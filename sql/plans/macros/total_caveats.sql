-- The caveats of the plans in each total, each said once with the plans that it concerns, and the doubts about those left
-- out. A doubt that can be worth no more than a thousandth of the liabilities is minor, and does not lead.
-- Twenty sentences are shown, and beyond those only doubts and major caveats.
-- `majors` is as in models.majors, by the share of the liabilities held that each kind of caveat concerns.
create macro models.total_caveats(total_by) as table
with alike as (
    select
        dataset, country, region, year, basis, at_latest_quote, is_held,
        case when is_held then concat_ws(' | ', caveats, doubts) when size_is_in_doubt or not is_absent then caveats end as caveats,
        count(*) as plans, min(plan_name) as plan_name, max(size) as size,
        sum(models.ratio(size, gdp)) as weight,
        sum(size) as amount, bool_and(gdp is not null) as has_gdp, min(currency) as first_currency, max(currency) as last_currency,
        -- A plan that is omitted is never a minor matter.
        case when bool_and(is_bounded is true and gdp is not null and (is_held or role = 'apart')) then
            sum(models.ratio(greatest(size, largest_amount), gdp))
        end as at_stake
    from models.total_values(total_by)
    left join (
        select plan_id, valuation_date, count(largest_amount) = count(*) as is_bounded, max(largest_amount) as largest_amount
        from models.plan_doubts
        group by plan_id, valuation_date
    ) using (plan_id, valuation_date)
    left join (
        select plan_id, valuation_date, string_agg(doubt, ' | ' order by doubt) as doubts
        from (
            select * from models.table_29_doubts()
            union all
            select
                plan_id, valuation_date,
                case when total_by = 'region' then models.oversized_caveat('the dataset''s plans in all states', times_whole) else caveat end
            from models.oversized_samples
        )
        group by plan_id, valuation_date
    ) using (plan_id, valuation_date)
    where role <> 'excluded'
    group by all
),

split as (
    select
        * exclude (caveats),
        unnest(string_split(caveats, ' | ')) as sentence,
        generate_subscripts(string_split(caveats, ' | '), 1) as position
    from (
        select
            *,
            sum(plans) filter (is_held) over total as all_plans,
            sum(weight) over total as all_weight,
            -- Plans in different currencies can be weighed only through GDP.
            case
                when min(first_currency) over same_side = max(last_currency) over same_side then
                    models.ratio(amount, sum(amount) over same_side)
                when bool_and(has_gdp) over same_side then models.ratio(weight, sum(weight) over same_side)
            end as share
        from alike
        window
            total as (partition by dataset, country, region, year, basis, at_latest_quote),
            same_side as (partition by dataset, country, region, year, basis, at_latest_quote, is_held)
    )
),

concerned as (
    select
        dataset, country, region, year, basis, at_latest_quote, sentence,
        sum(plans) filter (is_held) as held_count,
        case
            when held_count >= all_plans then ''
            when held_count = 1 then min(plan_name) filter (is_held) || ': '
            when held_count > 1 then held_count || ' of ' || all_plans || ' plans: '
            when sum(plans) = 1 then min(plan_name) || ', left out: '
            else sum(plans) || ' plans left out: '
        end as prefix,
        -- Other doubts, such as one about a file's scale, may be why a plan looks small.
        case when count(at_stake) = count(*) and bool_or(is_of_one_figure) then
            100 * models.ratio(sum(at_stake), max(all_weight))
        end as per_cent,
        coalesce(per_cent < 0.1, false) as is_minor,
        case when is_minor then replace(sentence, models.in_doubt(''), models.caveat_with('minor_doubt', '')) else sentence end as words,
        models.is_in_doubt(sentence) as is_doubt,
        sum(share) filter (is_held) as held_share,
        max(size) as size, min(position) as position
    from split
    left join (select distinct caveat as sentence, true as is_of_one_figure from models.plan_doubts) using (sentence)
    where sentence <> '' and (is_held or models.is_in_doubt(sentence))
        -- What is said of the country's GDP is no caveat on a region's total.
        and sentence not in (select unnest(string_split(gdp_caveat, ' | ')) from models.conversions where total_by = 'region')
    group by dataset, country, region, year, basis, at_latest_quote, all_plans, sentence
),

-- Sentences of one kind are weighed together. Rounding keeps the order of addition from deciding a tie.
weighed as (
    select
        *,
        case when kind is not null then models.majors(words, kind_share) else [] end as its_majors,
        len(its_majors) > 0 as is_main
    from (
        select *, round(sum(held_share) over (partition by dataset, country, region, year, basis, at_latest_quote, kind), 9) as kind_share
        from (select *, case when models.may_have_major_caveat(words) then models.caveat_code(words) end as kind from concerned)
    )
),

sentences as (
    select
        dataset, country, region, year, basis, at_latest_quote, its_majors, is_main,
        concat(
            prefix, words, case when per_cent < 10 then ' This concerns ' || models.per_cent_words(per_cent) || ' of the liabilities.' end
        ) as caveat,
        row_number() over (
            partition by dataset, country, region, year, basis, at_latest_quote
            order by is_minor, is_doubt desc, is_main desc, held_count desc, size desc, position, sentence
        ) as rank,
        rank <= 20 or is_doubt or is_main as is_shown
    from weighed
)

select
    dataset, country, region, year, basis, at_latest_quote,
    concat_ws(
        ' | ',
        string_agg(caveat, ' | ' order by rank) filter (is_shown),
        models.caveat_with('more_caveats', nullif(count(*) filter (not is_shown), 0))
    ) as caveats,
    flatten(list(its_majors order by rank) filter (is_main)) as majors
from sentences
group by dataset, country, region, year, basis, at_latest_quote
