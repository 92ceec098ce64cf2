"""How much of a difference rounding can explain, measured on the function itself."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from matrices.linearity.inputs import Array, size
from matrices.linearity.libraries import Format
from matrices.linearity.options import Options
from matrices.linearity.subjects import FunctionError, Subject

_SAMPLES = 8
_MORE_ROUNDS = 4
_MARGIN = 4
# Rounding against a constant, as in (x + 1) - 1, is a very fine quantiser. It passes for
# rounding up to this share of an ordinary output, which is below any threshold that is promised.
_FINEST_STEP = 2e-13


class Rounding:
    """Each array has an entry for each output, so a small output is not judged by a large one.

    `gain` is the output for an input of size 1, and `noise` the rounding error in proportion to
    the input. The other errors are there however small the input is: `floor` is the resolution of
    an output, `drift` comes from constants that cancel, and `offset_noise` from those that do not.
    """

    def __init__(
        self, subject: Subject, samples: list[tuple[Array, Array]], origin: Array, options: Options
    ) -> None:
        self.subject, self.samples, self.origin = subject, samples, origin
        self.adaptive = options.rtol is None
        self.unit = 2.0**subject.space.unit
        outputs = np.array([output for _, output in samples]) + 0.0
        self.gain: Array = np.abs(outputs - origin).max(axis=0) / self.unit
        self.format = _coarsest_format(subject, outputs, origin)
        self.eps = self.format.eps
        # A constant may be added in a coarser format than the input and the output show.
        self.offset_eps = self.eps
        self.rtol = self.eps**0.75 if options.rtol is None else options.rtol
        self.atol = options.atol
        self.noise: Array = np.zeros(len(origin))
        self.drift: Array = np.zeros(len(origin))
        self.offset_noise: Array = np.zeros(len(origin))
        if self.adaptive and not subject.space.integer:
            self.noise += self._cancellation(outputs)

    def _cancellation(self, outputs: Array) -> Array:
        """What is left of a cancellation has few bits: the last ones of its operands.

        These are taken to be as large as the input, or as the largest output.
        """
        finest, coarsest = np.full(len(self.gain), np.inf), np.zeros(len(self.gain))
        for part in (*outputs.real, *outputs.imag):
            grain = _grain(part) / self.unit
            finest = np.minimum(finest, np.where(grain > 0, grain, np.inf))
            coarsest = np.maximum(coarsest, grain)
        few_bits = coarsest >= self.eps**0.5 * self.gain
        of_input = np.where(finest <= 16 * self.eps, _MARGIN * finest, 0)
        return of_input + few_bits * 16 * self.eps * size(self.gain)  # type: ignore[no-any-return]

    @property
    def floor(self) -> Array:
        least = self.format.smallest_subnormal
        if "jax" in self.subject.libraries and self.eps < 1e-4:
            least /= self.eps  # XLA flushes subnormal numbers to zero
        underflow = 16 * least * np.maximum(self.gain, 1)
        return self.atol + underflow + 8 * self.offset_eps * np.abs(self.origin)

    @property
    def shifted(self) -> Array:
        """The outputs at which f(0) is not 0."""
        return np.abs(self.origin + 0.0) > self.atol + self.drift

    def measure_noise(self, random: np.random.Generator, *, trusted: bool) -> None:
        """`trusted` says that the function is known to be linear but for its rounding."""
        space = self.subject.space
        if not self.adaptive or self.samples[0][1].dtype.kind == "i":
            return
        steps = random.uniform(1 / 128, 1 / 32, len(self.samples))
        ordinary = self._roughness(steps, 1.0)
        # Half of all second differences are exact by luck. That hides no error in the output's
        # own format, but it does one in a coarser format inside, at some outputs of many.
        for _ in range(_MORE_ROUNDS):
            coarse = ordinary > 256 * self.eps * self.gain * self.unit
            if not coarse.any() or coarse.all():
                break
            more = random.uniform(1 / 128, 1 / 32, len(self.samples))
            ordinary = np.maximum(ordinary, self._roughness(more, 1.0))
        # A coarse quantiser is rough too, so the allowance has a ceiling.
        share = 1e-5 if space.integer else 0.05
        ceiling = np.maximum(share * self.gain, self.eps**0.5 * max(1, size(self.gain)))
        self.noise = np.maximum(self.noise, np.minimum(_MARGIN * ordinary / self.unit, ceiling))
        if space.integer:
            return
        if self.origin.any() and self.gain.any():
            self._measure_offset_noise(steps)
        if space.unit - 8 >= space.low:
            self._measure_drift(steps, ordinary, trusted=trusted)

    def _measure_offset_noise(self, steps: Array) -> None:
        """On inputs that weigh as much as f(0), in steps so short that only rounding shows."""
        level = np.ceil(np.log2(size(self.origin)) - np.log2(size(self.gain)))
        self.offset_eps = max(self.eps, self._inner_eps(steps, level))
        rough = self._roughness(steps * min(1, 4 * self.offset_eps**0.5), self._factor(level))
        self.offset_noise = 2 * _MARGIN * np.minimum(rough, 0.01 * size(self.origin))

    def _factor(self, level: float) -> float:
        """What carries an ordinary input to the level, or as near as is tested."""
        space = self.subject.space
        return float(2.0 ** (min(max(level, space.low), space.high - 1) - space.unit))

    def _inner_eps(self, steps: Array, level: float) -> float:
        """That of a coarser format which shows in the errors on inputs far past the level; or 0.

        Such errors grow with the input, unlike a quantiser's, and do not fall with the step,
        unlike a bend.
        """
        base = max(level, self.subject.space.unit)
        top = min(base + 32, self.subject.space.high - 1)
        for far in (top, min(top, base + 10)):  # the first may overflow in half precision
            with suppress(FunctionError):
                fine, wide, near = (
                    size(self._roughness(step, factor)) / (factor * self.unit * size(self.gain))
                    for step, factor in (
                        (steps / 16, self._factor(far)),
                        (steps, self._factor(far)),
                        (steps / 16, self._factor(far - 8)),
                    )
                )
                if fine < 256 * self.eps or max(wide, near) > 8 * fine:
                    return 0
                return float(np.finfo(np.float16 if fine > 2**-14 else np.float32).eps)
        return 0

    def _measure_drift(self, steps: Array, ordinary: Array, *, trusted: bool) -> None:
        small = self._roughness(steps, 2.0**-8)
        output = self.gain * self.unit
        if trusted:
            steady = np.maximum(small, ordinary)
            allowed = 0.01 * np.maximum(output, self.unit)
        else:
            # Errors in proportion to the input are now exactly 256 times smaller.
            steady = np.where(16 * small > ordinary, small, 0)
            allowed = _FINEST_STEP * output + self.offset_eps**0.5 * size(self.origin)
        steady = np.where(steady <= allowed, steady, 0)
        # An output may have rounded exactly by luck, so each gets the worst share of any.
        worst = np.divide(steady, output, out=np.zeros_like(output), where=output > 64 * steady)
        self.drift = 2 * _MARGIN * np.maximum(steady, size(worst) * output)

    def _roughness(self, steps: Array, factor: float) -> Array:
        """Second differences along rays, where all but rounding is nearly straight."""
        subject, worst = self.subject, np.zeros(len(self.origin))
        for (sample, _), step in zip(self.samples, steps, strict=True):
            x = factor * sample
            shift = np.trunc(step * x) if subject.space.integer else step * x
            middle = subject(x)
            bend = (subject(x + shift) - middle) + (subject(x - shift) - middle)
            worst = np.maximum(worst, np.abs(bend))
        return worst

    def may_overflow(self, extent: float) -> bool:
        """Whether a linear map of this gain could overflow. A noisy one may use singles inside."""
        largest = self.format.max
        if size(self.noise) > 2**-30 * size(self.gain):
            largest = min(largest, float(np.finfo(np.float32).max))
        growth = 1024 * self.subject.space.count * max(1, size(self.gain))
        return extent > self.unit and extent * growth > largest


def take_samples(subject: Subject, random: np.random.Generator) -> list[tuple[Array, Array]]:
    """Ordinary inputs, in pairs of opposite sign, with their outputs."""
    space = subject.space
    inputs = [space.dense(random, space.unit) for _ in range(_SAMPLES)]
    inputs.append(space.rounded(-inputs[0]))
    return [(x, subject(x)) for x in inputs]


def _coarsest_format(subject: Subject, outputs: Array, origin: Array) -> Format:
    """Of the input and the output; or a coarser one that holds every output exactly."""
    formats = [subject.format]
    if not subject.space.integer and (outputs != outputs[0]).any():
        parts = np.array([outputs.real, outputs.imag])
        formats += [
            Format.of(d) for d in (np.float32, np.float16) if (parts.astype(d) == parts).all()
        ]
    # Integers may round in no sample; but a constant that fills the bits of a single tells.
    singles = (origin.real.astype(np.float32) == origin.real).all()
    if subject.space.integer and singles and (origin.real * 2.0**16 % 1).any():
        formats.append(Format.of(np.float32))
    return max(formats)


def _grain(values: Array) -> Array:
    """The lowest bit that is set in each value; 0 if none is."""
    mantissas, exponents = np.frexp(values)
    whole = np.ldexp(mantissas, 53).astype(np.int64)
    return np.ldexp((whole & -whole).astype(float), exponents - 53)  # type: ignore[no-any-return]
