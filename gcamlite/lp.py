"""linopy models: making one, and re-solving it in HiGHS without building it again."""

import contextlib
from collections.abc import Iterator, Mapping
from typing import Any

import highspy
import linopy
import numpy as np
from numpy.typing import ArrayLike

from gcamlite.errors import SolveError

_PRIMAL_SIMPLEX = 4
_ATTEMPTS: tuple[dict[str, float | str], ...] = (
    {},
    {"presolve": "on"},
    {"simplex_strategy": _PRIMAL_SIMPLEX},
    {"solver": "ipm", "presolve": "on"},
)


@contextlib.contextmanager
def new_model() -> Iterator[linopy.Model]:
    """A new model, under linopy's v1 semantics for as long as the block lasts."""
    with linopy.options as options:
        options.set_value(semantics="v1")
        yield linopy.Model()


class LiveModel:
    """The `matrices` of a linopy LP with nothing masked, loaded into HiGHS and changed there by label."""

    def __init__(self, matrices: Any, options: Mapping[str, bool | float | str]) -> None:
        self._highs: Any = highspy.Highs()
        self._set_options({"output_flag": False, **options})
        matrix = matrices.A.tocsr()
        self._highs.addVars(len(matrices.vlabels), matrices.lb, matrices.ub)
        lower, upper = (
            np.where(matrices.sense == "<", -np.inf, matrices.b),
            np.where(matrices.sense == ">", np.inf, matrices.b),
        )
        self._highs.addRows(len(lower), lower, upper, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
        self._coefficients: dict[tuple[int, int], float] = {}

    def _set_options(self, options: Mapping[str, bool | float | str]) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    def set_bounds(self, variables: np.ndarray, lower: ArrayLike, upper: ArrayLike) -> None:
        self._highs.changeColsBounds(variables.size, *_flat(variables, lower, upper))

    def set_costs(self, variables: np.ndarray, costs: ArrayLike) -> None:
        self._highs.changeColsCost(variables.size, *_flat(variables, costs))

    def set_row_bounds(self, rows: np.ndarray, lower: ArrayLike, upper: ArrayLike) -> None:
        self._highs.changeRowsBounds(rows.size, *_flat(rows, lower, upper))

    def set_coefficients(self, rows: np.ndarray, variables: np.ndarray, values: np.ndarray) -> None:
        for row, variable, value in zip(
            *(part.tolist() for part in _flat(rows, variables, values)), strict=True
        ):
            if self._coefficients.get((row, variable)) != value:
                self._coefficients[row, variable] = value
                self._highs.changeCoeff(row, variable, value)

    def solve(self) -> tuple[np.ndarray, np.ndarray]:
        """Values and duals, by label. If the start from the last basis fails, other methods start afresh."""
        for attempt in _ATTEMPTS:
            usual = {name: self._highs.getOptionValue(name)[1] for name in attempt}
            self._set_options(attempt)
            self._highs.run()
            self._set_options(usual)
            status = self._highs.getModelStatus()
            if status == highspy.HighsModelStatus.kOptimal:
                solution = self._highs.getSolution()
                return np.asarray(solution.col_value), np.asarray(solution.row_dual)
            self._highs.clearSolver()
        raise SolveError(f"HiGHS ended with the status {self._highs.modelStatusToString(status)!r}")


def _flat(*arrays: ArrayLike) -> list[np.ndarray]:
    return [array.ravel() for array in np.broadcast_arrays(*arrays)]
