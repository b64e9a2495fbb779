"""Tells wear that is gained in random steps from the error of a reading.

About its specimen's line a reading has an independent error of variance σ², and the sum of all the steps before it,
of variance δ·g(t). That holds for the gamma and the Wiener process alike. The steps make neighbouring readings stray
together, which a fit that ignores them takes for a phase. Both variances are found by restricted maximum likelihood
(Patterson and Thompson 1971), and the lines by generalised least squares.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import scipy
from scipy import special

from durance_shared.core.numerics import Array, Values, array
from durance_wear.lines import Lines
from durance_wear.scatter import ConfidenceInterval

_RATIOS = np.append(0, np.exp(np.arange(-9.0, 25)))
"""The values of δ·Δ/σ² that are tried first, where Δ is the mean interval between readings."""
_FINER = np.exp(np.arange(-7, 8) / 8)
_ERROR_SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Covariance:
    """Of the readings about their lines, as a multiple of one variance s²: σ² = `error`·s², and δ = `diffusion`·s²."""

    ratio: float
    error: float
    diffusion: float
    follows: Values
    """Whether a reading follows another of the same specimen."""
    intervals: Array
    """Δg before each reading."""
    factor: Array
    """The Cholesky factor, as bands, of the covariance of the gains from one reading to the next."""

    @classmethod
    def of(cls, ratio: float, steady: Array, specimen: Values) -> Self:
        """For δ·Δ/σ² = `ratio`. A gain has the variance δ·Δg + 2σ², and the covariance −σ² with the next one.

        With no error, whitening divides each gain by the root of its interval, in parts of the mean interval:

        >>> steps_alone = Covariance.of(1e12, steady=array([1, 2, 6, 7]), specimen=np.zeros(4))
        >>> (steps_alone.whiten(array([1, 2, 4, 5])) ** 2).round(6).tolist()
        [2.0, 2.0, 2.0, 2.0]
        """
        follows = np.append(False, np.diff(specimen) == 0)
        intervals = gains(steady, follows)
        error = 1 / (1 + ratio)
        diffusion = ratio * error / float(intervals[follows].mean())
        bands = [diffusion * intervals + error * (1 + follows), -error * np.roll(follows, -1)]
        return cls(
            ratio,
            error,
            diffusion,
            follows,
            intervals,
            scipy.linalg.cholesky_banded(array(bands), lower=True, check_finite=False),
        )

    def whiten(self, values: Array) -> Array:
        """Maps values at the readings so that the readings' errors become independent, with the variance s²."""
        return array(scipy.linalg.lapack.dtbtrs(self.factor, gains(values, self.follows), uplo="L")[0])

    def skewness(self, contrast: Array, std: float, rate: float) -> float:
        """Of the whitened readings' sum with the weights `contrast`, for s = `std` and gamma steps at a mean `rate` h.

        A gamma gain has the third cumulant 2δ²·Δg/h. Alone, one of mean 10 and deviation 5 has the skewness 2·5/10:

        >>> round(Covariance.of(1e12, array([1, 2]), np.zeros(2)).skewness(array([0, 1]), std=5, rate=10), 6)
        1.0
        """
        weights = scipy.linalg.lapack.dtbtrs(self.factor, contrast / np.linalg.norm(contrast), uplo="L", trans="T")[0]
        return float(2 * self.diffusion**2 * std / rate * (weights**3 @ self.intervals))


def normal_equivalent(score: float, skewness: float) -> float:
    """The normal score that is about as rare as a gamma variable's `score` z ≥ 0, at a `skewness` γ > 0.

    It is the root of the deviance, 2k·(u − ln(1 + u)), with k = 4/γ² and u = γz/2. For an exponential variable at e:

    >>> round(normal_equivalent(math.e - 1, skewness=2) ** 2, 9) == round(2 * (math.e - 2), 9)
    True
    """
    excess = skewness * score / 2
    return math.sqrt(8 * (excess - math.log1p(excess))) / skewness if excess > 1e-6 else score


def gains(values: Array, follows: Values) -> Array:
    """Each value less the one before it. A specimen's first value stays as it is."""
    result = values.copy()
    result[1:] -= values[:-1] * follows[1:]
    return result


@dataclass(frozen=True)
class _Trial:
    covariance: Covariance
    variance: float
    """The most likely s²."""
    squares: float
    log_determinant: float

    def deviance(self, freedom: int, variance: Values) -> Array:
        """−2 ln of the restricted likelihood at s² = `variance`, but for a constant."""
        return array(self.log_determinant + freedom * np.log(variance) + self.squares / variance)


@dataclass(frozen=True)
class VarianceComponents:
    """σ² and δ from readings at the `steady` usages g(t), sorted by specimen and usage."""

    steady: Array
    wear: Array
    specimen: Values
    least_variance: float
    """Smaller residuals are rounding."""
    error_variance: float | None = None
    """σ², if it is known."""
    common_rate: bool = False
    """Whether all specimens have one rate, so that the differences between their slopes are steps too."""

    @cached_property
    def freedom(self) -> int:
        specimens = int(self.specimen.max()) + 1
        return len(self.wear) - specimens - (1 if self.common_rate else specimens)

    def _trial(self, ratio: float) -> _Trial:
        covariance = Covariance.of(ratio, self.steady, self.specimen)
        lines = Lines.through(self.steady, self.wear, self.specimen, covariance.whiten)
        squares = lines.squares
        spread = np.maximum(lines.spread, 1e-300)
        if self.common_rate:
            squares += float(spread @ (lines.slope - np.average(lines.slope, weights=spread)) ** 2)
            spread = spread.sum()
        squares = max(squares, self.least_variance * self.freedom)
        variance = self.error_variance / covariance.error if self.error_variance else squares / self.freedom
        log_determinant = 2 * np.log(covariance.factor[0]).sum() + np.log(lines.count).sum() + np.log(spread).sum()
        return _Trial(covariance, variance, squares, float(log_determinant))

    def _deviance(self, trial: _Trial) -> float:
        return float(trial.deviance(self.freedom, trial.variance))

    @cached_property
    def _coarse(self) -> list[_Trial]:
        no_steps = self._trial(0.0)
        # What exact readings leave is rounding and the solver's tolerance, which are smooth but are no steps.
        exact = no_steps.squares < 100 * self.least_variance * self.freedom
        return [no_steps] if exact else [no_steps, *map(self._trial, _RATIOS[1:])]

    @cached_property
    def _best(self) -> _Trial:
        deviances = array([self._deviance(trial) for trial in self._coarse])
        # Where the readings cannot tell the two apart, rounding must not choose.
        ratio = _RATIOS[np.argmax(deviances < deviances.min() + 1e-6)]
        if not ratio:
            return self._coarse[0]
        best = min(map(self._trial, ratio * _FINER), key=self._deviance)
        if self.error_variance:
            # δ is then in proportion to the ratio, and no better known than it.
            best = min(map(self._trial, best.covariance.ratio * _FINER**0.125), key=self._deviance)
        return best

    def _rejects(self, trial: _Trial, significance: float) -> bool:
        """By a one-sided likelihood ratio test."""
        return bool(self._deviance(trial) - self._deviance(self._best) > special.ndtri(significance) ** 2)

    @cached_property
    def _estimate(self) -> _Trial:
        """The steps alone, unless the readings show an error too. One found by chance would make δ too small."""
        steps_alone = self._coarse[-1]
        return self._best if self.error_variance or self._rejects(steps_alone, _ERROR_SIGNIFICANCE) else steps_alone

    @property
    def covariance(self) -> Covariance | None:
        """None if it has no steps."""
        return self._estimate.covariance if self._estimate.covariance.ratio else None

    @property
    def error_std(self) -> float:
        return math.sqrt(self._estimate.variance * self._estimate.covariance.error)

    @property
    def diffusion(self) -> float:
        return self._estimate.variance * self._estimate.covariance.diffusion

    def highest_ratio(self, significance: float) -> float:
        """The upper bound of δ·Δ/σ², to within half a step of the ratios tried."""
        possible = [trial for trial in (self._best, *self._coarse) if not self._rejects(trial, significance)]
        return math.sqrt(math.e) * max(trial.covariance.ratio for trial in possible)

    def p_value(self) -> float:
        """The likelihood ratio test of δ = 0. That is a bound of δ, so χ² counts by half (Self and Liang 1987)."""
        gained = self._deviance(self._coarse[0]) - self._deviance(self._best)
        return float(special.chdtrc(1, gained)) / 2 if gained > 0 else 1.0

    def wear_falls(self, significance: float) -> bool:
        """Whether any reading is lower than the last by more than error explains, which a gamma process cannot be."""
        changes = np.diff(self.wear)[np.diff(self.specimen) == 0]
        return bool(changes.min() < special.ndtri(significance / len(changes)) * math.sqrt(2) * self.error_std)

    def step_std(self, confidence: float, gamma_rate: float | None) -> ConfidenceInterval:
        """√δ with the bounds of its profile likelihood. `gamma_rate` is the mean rate h, if the steps are gamma.

        A gamma gain over Δ has the excess kurtosis κ = 6δ/(h²·Δ), which makes δ less sure by the factor 1 + κ/2. κ is
        taken at each δ that is tried, up to twice the estimate, past which it would outgrow any misfit.
        """
        interval = float(np.diff(self.steady)[np.diff(self.specimen) == 0].mean())
        widening = 3 / (gamma_rate**2 * interval) if gamma_rate else 0.0
        allowed = float(special.chdtri(1, 1 - confidence))
        # A known σ ties s² to the ratio, so the bounds lie between ratios; else s² is free at each of them.
        ratios = np.exp(np.arange(-9, 25, 0.05 if self.error_variance else 0.25))
        factors = np.ones(1) if self.error_variance else np.exp(np.arange(-6, 6, 0.004))
        found = [self.diffusion]
        for trial in map(self._trial, np.append(0, ratios)):
            variances = trial.variance * factors
            diffusions = variances * trial.covariance.diffusion
            lost = trial.deviance(self.freedom, variances) - self._deviance(self._best)
            possible = diffusions[lost <= allowed * (1 + widening * np.minimum(diffusions, 2 * self.diffusion))]
            found += [possible.min(), possible.max()] if possible.size else []
        return ConfidenceInterval(math.sqrt(self.diffusion), math.sqrt(min(found)), math.sqrt(max(found)))
