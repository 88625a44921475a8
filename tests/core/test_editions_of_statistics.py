"""Where one publisher has two series for the same figure, the later download wins."""

import os

import pytest

ANNUAL = "observation_date,GDPA\n2020-01-01,21000\n"
QUARTERLY = "observation_date,GDP\n" + "".join(f"2020-{month:02}-01,22000\n" for month in (1, 4, 7, 10))


@pytest.mark.parametrize(("later", "gdp"), [("annual.csv", 21_000e9), ("quarterly.csv", 22_000e9)])
def test_the_later_download_wins_whichever_series_it_holds(lab, later, gdp):
    lab.write("annual.csv", ANNUAL).write("quarterly.csv", QUARTERLY)
    for path in lab.workspace.raw.iterdir():
        os.utime(path, (1e9 + 86_400 * (path.name == later),) * 2)
    assert lab.make("core.country_statistics").rows("select value from core.country_statistics") == [(gdp,)]
