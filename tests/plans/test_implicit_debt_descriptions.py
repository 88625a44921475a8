"""A country's implicit debt can be a tenth of its pension debt, so the one must not be taken for the other."""

from tests.support import MARTS


def test_each_description_of_implicit_debt_says_how_it_differs_from_pension_debt():
    descriptions = {
        f"{name}.{column.name}": column.description
        for name, table in MARTS.items()
        for column in table.columns
        if "implicit_debt" in column.name
    }
    assert "marts.implicit_debt.implicit_debt_pct_gdp" in descriptions
    assert [name for name, text in descriptions.items() if "whereas a country's pension debt" not in text] == []
