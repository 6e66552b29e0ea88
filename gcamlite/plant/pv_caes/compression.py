"""The work of compressing air for storage."""

import numpy as np

_GAS_CONSTANT_J_KG_K = 287.05
_HEAT_RATIO = 1.4
_CRITICAL_K, _CRITICAL_KPA = 132.5, 3786.0
_ATMOSPHERE_KPA = 101.325


def compressibility(pressure_kpa: float, temperature_k: float) -> float:
    """Air's real-gas factor Z, the largest root of the Redlich-Kwong equation of state.

    Z^3 - Z^2 + (A - B - B^2) Z - A B = 0, with A = 0.42748 Pr / Tr^2.5 and B = 0.08664 Pr / Tr.
    """
    reduced_pressure, reduced_temperature = pressure_kpa / _CRITICAL_KPA, temperature_k / _CRITICAL_K
    a = 0.42748 * reduced_pressure / reduced_temperature**2.5
    b = 0.08664 * reduced_pressure / reduced_temperature
    return float(np.roots([1, -1, a - b - b**2, -a * b]).real.max())


def compression_work_mj_per_kg(*, storage_kpa: float, air_c: float, efficiency: float, stages: int) -> float:
    """Work to take air from one atmosphere to `storage_kpa`: Mason et al. (2008), equation 1, stage by stage.

    W = y / (y - 1) P1 V1 [(P2 / P1)^((y - 1) / y) - 1] (Z1 + Z2) / (2 Z1) / efficiency, with P1 V1 = Z1 R T.

    The stages have equal pressure ratios, and the air is cooled to `air_c` before each. Z2 is taken at the
    stage's outlet pressure and adiabatic outlet temperature.
    """
    inlet_k = air_c + 273.15
    ratio = (storage_kpa / _ATMOSPHERE_KPA) ** (1 / stages)
    exponent = (_HEAT_RATIO - 1) / _HEAT_RATIO
    heating = ratio**exponent
    ideal_j_kg = _GAS_CONSTANT_J_KG_K * inlet_k * (heating - 1) / exponent
    mean_factors = [
        (compressibility(inlet_kpa, inlet_k) + compressibility(inlet_kpa * ratio, inlet_k * heating)) / 2
        for inlet_kpa in _ATMOSPHERE_KPA * ratio ** np.arange(stages)
    ]
    return ideal_j_kg * sum(mean_factors) / efficiency / 1e6
