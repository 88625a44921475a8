-- Each publisher's own account of each scheme and year in Table 29, in each unit of money that it gives.
create macro models.table_29_accounts() as table
with items as (
    select *
    from core.macro_series
    where scheme is not null and starts_with(concept, 'pension_') and currency is not null
    qualify row_number() over (
        partition by country, year, scheme, publisher, unit, currency, concept order by edition desc, source_file desc, line
    ) = 1
)

select
    country, year, scheme, publisher, unit, currency,
    max(value) filter (concept = 'pension_entitlements_opening') as opening,
    max(value) filter (concept = 'pension_net_contributions') as net_contributions,
    max(value) filter (concept = 'pension_employer_contributions') as employer_contributions,
    max(value) filter (concept = 'pension_imputed_contributions') as imputed_contributions,
    max(value) filter (concept = 'pension_household_contributions') as household_contributions,
    max(value) filter (concept = 'pension_interest') as interest,
    -- The row is headed with a minus sign, so a charge is a deduction whichever sign it is written with.
    abs(max(value) filter (concept = 'pension_service_charges')) as service_charges,
    max(value) filter (concept = 'pension_other_actuarial') as other_actuarial,
    max(value) filter (concept = 'pension_benefits') as benefits,
    max(value) filter (concept = 'pension_net_accrual') as net_accrual,
    max(value) filter (concept = 'pension_transfers') as transfers,
    max(value) filter (concept = 'pension_reforms') as reforms,
    max(value) filter (concept = 'pension_revaluations') as revaluations,
    max(value) filter (concept = 'pension_other_volume') as other_volume,
    max(value) filter (concept = 'pension_entitlements') as closing,
    max(value) filter (concept = 'pension_scheme_assets') as published_assets,
    max(flag) filter (concept = 'pension_scheme_assets') as assets_flag,
    max(source_file) filter (concept = 'pension_scheme_assets') as assets_source,
    bool_or(not starts_with(concept, 'pension_entitlements') and concept <> 'pension_scheme_assets') as has_flows,
    string_agg(distinct source_file, '; ' order by source_file) as source_files
from items
-- The figures at other discount rates are no part of the account.
where concept not in ('pension_entitlements_base', 'pension_entitlements_rate_down', 'pension_entitlements_rate_up')
group by country, year, scheme, publisher, unit, currency
