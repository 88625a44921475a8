-- Euro governments share a currency and not a yield, so a euro yield serves only its own issuer.
create macro models.quote_applies(quote_currency, issuer, currency, country) as
    quote_currency = currency and (currency <> 'EUR' or coalesce(issuer = country, true))
