"""The UN's World Population Prospects, which come as CSV files, from a portal and as workbooks."""

from pension_warehouse.sources.publisher import Publisher, Reader, Service
from pension_warehouse.sources.publishers import un_portal, wpp, wpp_csv

PUBLISHER = Publisher(
    name="wpp",
    title="The UN's World Population Prospects",
    credit="United Nations, World Population Prospects",
    citation="United Nations, Department of Economic and Social Affairs, Population Division. "
    "World Population Prospects",
    rank=150,
    fills=("raw.population", "raw.mortality"),
    readers=(Reader(wpp_csv.read, turn=180), Reader(un_portal.read, turn=190), Reader(wpp.read, turn=200)),
    service=Service(
        name="un",
        base_url="https://population.un.org",
        path="/wpp/assets/Excel%20Files/1_Indicator%20(Standard)/CSV_FILES/{id}",
    ),
)
