-- The assets that can be set against each closing stock of Table 29, and what to say of them. Only the OECD gives any.
-- `stocks` is one list of {country, year, scheme, currency, entitlements, publisher}.
create macro models.table_29_assets(stocks) as table
with pairs as (
    select
        stock.country, stock.year, stock.scheme, published_assets, assets_flag, assets_source, accounts.currency,
        accounts.publisher <> stock.publisher as is_borrowed,
        case
            when published_assets = 0 then models.caveat('assets_are_zero')
            when accounts.currency is distinct from stock.currency then
                models.caveat_with('assets_not_used', 'it is not in the currency of the entitlements')
            when closing is null then
                models.caveat_with('assets_not_used', 'the OECD gives no entitlements to show that the scheme is the same')
            when not models.amounts_agree(closing, stock.entitlements) then
                models.caveat_with('assets_not_used', 'the OECD''s entitlements differ from those used by more than 1%')
            -- Defined contributions are worth their assets, and social security has no employer to claim from.
            when stock.scheme not in ('S12PC', 'S13PC', 'S13PS')
                and (models.amounts_agree(published_assets, closing) or models.amounts_agree(published_assets, stock.entitlements)) then
                models.caveat('assets_equal_entitlements')
        end as unused_because
    from (select unnest(stocks) as stock)
    join models.table_29_accounts() as accounts
        on accounts.country = stock.country and accounts.year = stock.year and accounts.scheme = stock.scheme
    where published_assets is not null
)

select
    country, year, scheme, assets_source,
    case when unused_because is null then published_assets end as assets,
    coalesce(
        unused_because,
        concat_ws(
            ' | ',
            case
                when is_borrowed then models.caveat('assets_beside_eurostat')
                else models.caveat('assets_from_oecd')
            end,
            models.caveat_with('assets_flagged', models.flag_words(assets_flag)),
            case
                when scheme in ('S13PS', 'S13PBX', 'S13PU') then models.caveat('assets_are_reserve_fund')
                when scheme not in ('S12PC', 'S13PC') then
                    models.caveat('assets_may_hold_claim')
            end
        )
    ) as assets_caveat
from pairs
qualify row_number() over (partition by country, year, scheme order by unused_because nulls first, currency) = 1
