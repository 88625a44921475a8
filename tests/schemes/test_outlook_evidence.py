"""What a system's inputs let its outlook say."""

import numpy as np
import pytest

from pension_warehouse.schemes.outlook.cohorts import PensionSystem

OFFICIAL = {2024: 0.10, 2050: 0.12}


@pytest.mark.parametrize(
    ("official", "contributions", "assumed", "evidence"),
    [
        (None, 0.09, False, "demography"),
        ({}, 0.09, True, "demography"),
        ({2030: 0.1}, 0.09, False, "demography"),
        ({2010: 0.1, 2024: 0.12}, 0.09, False, "demography"),
        (OFFICIAL, 0.09, True, "spending"),
        (OFFICIAL, 0.049, False, "spending"),
        (OFFICIAL, 0.05, False, "balance"),
    ],
)
def test_the_evidence_follows_what_is_known(official, contributions, assumed, evidence):
    system = PensionSystem(
        2024, np.ones((1, 85)), 0.10, contributions, 65, official_spending=official, contributions_are_assumed=assumed
    )
    assert system.evidence == evidence
