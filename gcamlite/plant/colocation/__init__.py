"""CSP and wind behind one line, after Sioshansi and Denholm (2013), whose equation numbers are cited."""

from gcamlite.plant.colocation.saving import line_saving
from gcamlite.plant.colocation.wind import wind_output

__all__ = ["line_saving", "wind_output"]
