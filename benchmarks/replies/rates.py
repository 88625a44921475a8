"""The ECB's exchange rates and the US Treasury's yields, for every working day."""

import pandas as pd

from benchmarks.replies import world
from tests.sources.pulling.holdings import lines

_CURRENCIES = world.codes(
    "AUD BGN BRL CAD CHF CNY CZK DKK GBP HKD HUF IDR ILS INR ISK JPY KRW MXN MYR NOK NZD PHP PLN RON RUB SEK SGD THB "
    "TRY USD ZAR"
)
_TENORS = [*(f"{months} Mo" for months in (1, 2, 3, 4, 6)), *(f"{years} Yr" for years in (1, 2, 3, 5, 7, 10, 20, 30))]


def exchange_rates() -> bytes:
    days = pd.bdate_range("1999-01-04", world.TODAY).strftime("%Y-%m-%d").tolist()
    rows = (
        f"EXR.D.{currency}.EUR.SP00.A,D,{currency},EUR,SP00,A,{day},{rate:.4f}"
        for currency in _CURRENCIES
        for noise in [world.random_for(currency).lognormal(0, 0.005, len(days))]
        for day, rate in zip(days, world.units_per_euro(currency) * noise, strict=True)
    )
    return lines("KEY,FREQ,CURRENCY,CURRENCY_DENOM,EXR_TYPE,EXR_SUFFIX,TIME_PERIOD,OBS_VALUE", rows)


def treasury_yields() -> dict[int, bytes]:
    header = ",".join(["Date", *(f'"{tenor}"' for tenor in _TENORS)])
    curve = ",".join(f"{3 + position / 10:.2f}" for position in range(len(_TENORS)))
    days = pd.bdate_range("1990-01-02", world.TODAY)[::-1]
    return {
        year: lines(header, (f"{day:%m/%d/%Y},{curve}" for day in days[days.year == year]))
        for year in range(1990, world.TODAY.year + 1)
    }
