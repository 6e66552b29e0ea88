import numpy as np
import pytest
from pvlib import solarposition

from gcamlite.resource.spencer import declination_rad, equation_of_time_minutes


def test_the_series_equal_pvlibs():
    day = np.arange(0.5, 366, 0.25)
    assert declination_rad(day) == pytest.approx(solarposition.declination_spencer71(day), abs=1e-12)
    assert equation_of_time_minutes(day) == pytest.approx(
        solarposition.equation_of_time_spencer71(day), abs=1e-12
    )
