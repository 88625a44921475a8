"""Caveats on a plan, and on a total of plans."""

from pension_warehouse.catalog.caveats.kind import Kind

KINDS = {
    "gross_of_fund": Kind("Social security is gross of any reserve fund."),
    "net_of_fund": Kind("Social security is net of a reserve fund of {} of GDP."),
}
