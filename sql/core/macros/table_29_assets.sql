-- The assets that can be set against each closing stock of Table 29, and what to say of them. Only the OECD gives any.
-- `stocks` is one list of {country, year, scheme, currency, entitlements, publisher}.
create macro models.table_29_assets(stocks) as table
with pairs as (
    select
        stock.country, stock.year, stock.scheme, published_assets, assets_flag, assets_source,
        accounts.publisher <> stock.publisher as is_borrowed,
        case
            when published_assets = 0 then 'Table 29 gives its assets as 0, which may stand for unknown.'
            when accounts.currency is distinct from stock.currency then
                'The OECD''s figure for its assets is not used, as it is not in the currency of the entitlements.'
            when closing is null then
                'The OECD''s figure for its assets is not used, as the OECD gives no entitlements to show that the scheme is the same.'
            when not models.amounts_agree(closing, stock.entitlements) then
                'The OECD''s figure for its assets is not used, as the OECD''s entitlements differ from those used by more than 1%.'
            -- Defined contributions are worth their assets, and social security has no employer to claim from.
            when stock.scheme not in ('S12PC', 'S13PC', 'S13PS')
                and (models.amounts_agree(published_assets, closing) or models.amounts_agree(published_assets, stock.entitlements)) then
                'Table 29''s assets just equal its entitlements, as they do when a claim on the employer is counted as an asset, '
                || 'so its fund and deficit are unknown.'
        end as unused_because
    from (select unnest(stocks) as stock)
    join models.table_29_accounts() as accounts
        on accounts.country = stock.country and accounts.year = stock.year and accounts.scheme = stock.scheme
    where published_assets is not null
    qualify row_number() over (
        partition by stock.country, stock.year, stock.scheme order by unused_because nulls first, accounts.currency
    ) = 1
)

select
    country, year, scheme, assets_source,
    case when unused_because is null then published_assets end as assets,
    coalesce(
        unused_because,
        concat_ws(
            ' | ',
            case
                when is_borrowed then 'Its assets are the OECD''s and its entitlements Eurostat''s; the two agree on the entitlements within 1%.'
                else 'Its assets are from the OECD''s Table 29.'
            end,
            'The publisher flags the assets as ' || models.flag_words(assets_flag) || '.',
            case
                when scheme in ('S13PS', 'S13PBX', 'S13PU') then 'They are a reserve fund, and are not deducted from the pension debt.'
                when scheme not in ('S12PC', 'S13PC') then
                    'National accounts may count a claim on the employer among the assets, which would understate the deficit.'
            end
        )
    ) as assets_caveat
from pairs
