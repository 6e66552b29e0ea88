"""The rules that turn a grid into solar classes: Zhang et al. (2010), section 4.2."""

import dataclasses
import itertools
from collections.abc import Mapping, Sequence

from gcamlite.errors import InputError, suggestion
from gcamlite.resource.site import CLASS_EDGES_KWH_M2_DAY, LOW_DNI_KWH_M2_DAY, MAX_LOW_DNI_DAYS

_OPEN = ("closed_shrub", "open_shrub", "savanna", "grass", "barren")
COVERS = (*_OPEN, "forest", "wetland", "cropland", "urban", "ice")
LAND_RULES = {
    "arid": {"open_shrub": 1.0, "barren": 0.7},  # 0.7 is fitted to the paper's Table 7
    "open": dict.fromkeys(_OPEN, 1.0),
    "all": dict.fromkeys(COVERS, 1.0),
}
_RANGES = {
    "threshold_kwh_m2_day": (1, 8),
    "max_low_dni_days": (1, 300),
    "latitude_limit_deg": (1, 90),
    "min_eligible_share": (0, 1),
    "nearest_share": (0.001, 1),
}


@dataclasses.dataclass(frozen=True, kw_only=True)
class MapSettings:
    """What counts as a low-DNI day, as a class, as eligible land and as people within reach.

    `land` is a name in `LAND_RULES`, or the eligible share of each cover, as a mapping or as text like
    `barren=0.5,grass=0.1`. People count where at least `min_eligible_share` of the land is eligible.
    A class's distance is that of the `nearest_share` of its eligible land.
    """

    threshold_kwh_m2_day: float = LOW_DNI_KWH_M2_DAY
    max_low_dni_days: float = MAX_LOW_DNI_DAYS
    class_edges_kwh_m2_day: Sequence[float] = CLASS_EDGES_KWH_M2_DAY
    latitude_limit_deg: float = 45
    land: str | Mapping[str, float] = "arid"
    min_eligible_share: float = 0.1
    nearest_share: float = 0.1

    def __post_init__(self) -> None:
        for name, (lowest, highest) in _RANGES.items():
            if not lowest <= getattr(self, name) <= highest:
                raise InputError(f"{name} is {getattr(self, name):g}; give {lowest:g} to {highest:g}")
        edges = self.class_edges_kwh_m2_day
        if len(edges) != 5 or not all(low < high for low, high in itertools.pairwise([0, *edges, 13])):
            raise InputError(
                f"the class edges are {', '.join(map(str, edges))}; "
                "give five rising values below 13 kWh/m2/day, such as 4.5,5,6,7,7.5"
            )
        self.cover_shares()

    def cover_shares(self) -> dict[str, float]:
        """The eligible share of each land cover that has any."""
        if isinstance(self.land, str) and "=" not in self.land:
            if self.land.lower() not in LAND_RULES:
                raise InputError(
                    f"no land rule {self.land!r}; choose {', '.join(LAND_RULES)}, or shares like barren=0.5"
                )
            return LAND_RULES[self.land.lower()]
        if isinstance(self.land, str):
            pairs = [part.partition("=")[::2] for part in self.land.lower().split(",")]
            return {cover.strip(): _share(cover.strip(), share) for cover, share in pairs}
        return {cover: _share(cover, share) for cover, share in self.land.items()}


def _share(cover: str, given: str | float) -> float:
    if cover not in COVERS:
        raise InputError(f"land rule: no land cover {cover!r}; {suggestion(cover, COVERS)}")
    try:
        if 0 <= float(given) <= 1:
            return float(given)
    except ValueError:
        pass
    raise InputError(f"land rule: the share of {cover} is {given!r}; give a number from 0 to 1")
