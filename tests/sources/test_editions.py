from datetime import date

import pytest

from pension_warehouse.sources.editions import Edition, rank
from pension_warehouse.sources.files.document import Document
from pension_warehouse.sources.registry import PUBLISHERS
from pension_warehouse.sources.stated_dates import stated_date

DAY = 86_400


def edition(stated_on=None, saved_at=0, last_period="2024", subject="gdp"):
    return Edition(stated_on, saved_at, last_period, frozenset([subject]))


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        (edition("2025-07-01", DAY, "2025"), edition("2025-12-15")),
        (edition("2025-07-01"), edition("2025-07-01", 60)),
        (edition(last_period="2025"), edition(saved_at=DAY)),
        (edition(saved_at=60), edition(last_period="2025")),
        (edition("2020-01-01", last_period="2019"), edition()),
    ],
    ids=["stated date", "then download", "a shorter new download", "copied at one sitting", "dated and undated"],
)
def test_the_later_edition_ranks_higher_whatever_else_is_loaded(earlier, later):
    assert (rank([earlier, later]), rank([later, earlier])) == ([1, 2], [2, 1])
    first, second, *_ = rank(
        [earlier, later, edition("1999-01-01", 9 * DAY, subject="debt"), edition(saved_at=DAY / 2)]
    )
    assert first < second


def test_files_saved_together_tie():
    assert rank([edition(), edition(saved_at=0.5)]) == [1, 1]


@pytest.mark.parametrize(
    ("publisher", "text"),
    [
        ("world_bank", '"Last Updated Date","2025-04-01",'),
        ("world_bank", '[{"lastupdated":"2025-04-01"}]'),
        ("eurostat", "DATAFLOW,LAST UPDATE,geo\nESTAT:X(1.0),01/04/25 23:00:00,FR"),
        ("eurostat", '{"updated":"2025-04-01T11:00:00+0200"}'),
        ("imf", "International Monetary Fund, World Economic Outlook Database, April 2025"),
        ("hmd", "France, Deaths\tLast modified: 01 Apr 2025;"),
    ],
)
def test_each_publisher_s_way_of_stating_its_date(publisher, text):
    assert stated_date(Document("a", text.encode()), PUBLISHERS[publisher].date_order) == date(2025, 4, 1)
