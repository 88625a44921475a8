"""Populations as {years from the base year: {age band: people}}: made-up ones, and the stylised one."""

from tests.by_hand.lives import survival

BANDS = range(0, 101, 5)


def headcount(year, band, country_code):
    """A made-up population of one sex that ages, and has a bulge in every third cohort."""
    seed = country_code % 7
    bulge = (year - band) // 5 % 3 == seed % 3
    return round((1000 + 150 * bulge + 40 * seed) * (1 - (band / 108) ** 3) * (1 + (band - 35) * (year - 1990) / 14000))


def population_file(*countries):
    """The UN's layout, for (country code, years). Years outside a country's range are blank."""
    years = sorted({year for _, own in countries for year in own})
    rows = [["country_code", "age", *years]]
    for code, own in countries:
        for band in BANDS:
            counts = [headcount(year, band, code) if year in own else "NA" for year in years]
            rows.append([code, f"{band}-{band + 4}" if band < 100 else "100+", *counts])
    return "\n".join("\t".join(map(str, row)) for row in rows)


def made_up_people(code, base_year, last_year):
    """{years from the base: {band: people}} from that file, on the line between its five-yearly counts."""

    def count(year, band):
        past = year % 5
        return (5 - past) * headcount(year - past, band, code) + past * headcount(year - past + 5, band, code)

    return {
        year - base_year: {band: count(year, band) for band in BANDS} for year in range(base_year, last_year + 1, 5)
    }


def stylised_people(men, women, growth_from, base_year=1990, horizon=170):
    """Births that grow at each rate from the year after the one named, thinned to mid-year by the life tables."""
    births = {base_year - 105: 1.0}
    for year in range(base_year - 104, base_year + horizon + 1):
        since = max((start for start in growth_from if start < year), default=min(growth_from))
        births[year] = births[year - 1] * (1 + growth_from[since])
    alive = [man + woman for man, woman in zip(survival(men, 0), survival(women, 0), strict=True)]
    return {
        t: {
            band: sum(births[base_year + t - age] * (alive[age] + alive[age + 1]) for age in range(band, band + 5))
            for band in BANDS
        }
        for t in range(0, horizon + 1, 5)
    }
