"""Expected values of the disc model, by other methods than model.wasm's. Needs NumPy and SciPy.

    python3 model-oracle.py COUNT SEED    random scenarios from the whole range, as CSV
    python3 model-oracle.py FILE.csv      the scenarios of that file, computed afresh

Levels are natural logarithms of milliwatts.
"""

import csv
import math
import sys
from collections.abc import Callable, Iterator

import numpy as np
from scipy import fft, interpolate, special

Array = np.ndarray
Row = dict[str, str]

COLUMNS = (
    "radius_m alpha sigma threshold_db power_dbm fading noise receiver margin_db "
    "concurrent nodes rate load success frames_per_busy_slot throughput"
).split()
NEPERS_PER_DB = math.log(10) / 10


def gauss(edges: Array, order: int = 12) -> tuple[Array, Array]:
    nodes, weights = special.roots_legendre(order)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (nodes + 1)).ravel(), (half * weights).ravel()


def panels(low: float, high: float, widest: float) -> Array:
    return np.linspace(low, high, 1 + math.ceil((high - low) / widest))


class Scenario:
    def __init__(self, row: Row) -> None:
        self.radius, self.alpha = float(row["radius_m"]), float(row["alpha"])
        self.fading, self.noisy = row["fading"], row.get("noise") != "false"
        self.sigma = float(row["sigma"]) if self.fading == "lognormal" else 0.0
        self.shape = 1 / (2 * math.exp(float(row["sigma"]) ** 2) - 1) if self.fading == "gamma" else 1.0
        self.threshold = float(row["threshold_db"]) * NEPERS_PER_DB
        self.noise = math.log(125e3) + (6 - 174) * NEPERS_PER_DB
        near_field = 299_792_458 / 868e6 / (4 * math.pi)
        self.centre = float(row["power_dbm"]) * NEPERS_PER_DB + self.alpha * math.log(near_field)
        self.edge = self.centre - self.alpha * math.log1p(self.radius)

    def distance(self, level: Array) -> Array:
        return np.clip(np.expm1(np.minimum(50, (self.centre - level) / self.alpha)), 0, self.radius)

    def density(self, level: Array) -> Array:
        distance = self.distance(level)
        return 2 * distance * (distance + 1) / (self.alpha * self.radius**2)

    def over_disc(self, function: Callable[[Array], Array], levels: Array, sign: int) -> Array:
        """The mean of function(level + sign * a node's mean level), for each level."""
        means, widths = gauss(panels(self.edge, self.centre, 1))
        weights = widths * self.density(means)
        return sum(weight * function(levels + sign * mean) for mean, weight in zip(means, weights))

    def shadowed(self, function: Callable[[Array], Array], sign: int) -> Callable[[Array], Array]:
        """The same over log-normal shadowing, as a spline that is constant beyond its ends."""
        if self.sigma == 0:
            return function
        grid = np.arange(-75, 75, 0.02)
        values = sum(
            0.05 * math.exp(-z * z / 2) * function(grid + sign * self.sigma * (z - self.sigma / 2))
            for z in np.arange(-9, 9, 0.05)
        ) / math.sqrt(2 * math.pi)
        spline = interpolate.make_interp_spline(grid, values, k=5)
        return lambda level: spline(np.clip(level, grid[0], grid[-1]))


def log1p_of(level: Array, turn: complex) -> Array:
    """ln(1 + turn * e^level), with all its digits at either end."""
    small = np.exp(-np.abs(level))
    return np.where(level < 0, special.log1p(turn * small), level + np.log(turn + small))


def faded_multi_capture(scenario: Scenario) -> tuple[Array, Array]:
    """Inverts E[exp(s (P - b I - b N))] along the ray at 45 degrees, by the trapezoid rule in ln |s|.

    Returns weights and the logarithm of an interferer's transform: success = Re sum weight * transform^m.
    """
    turn, step, shape = complex(np.exp(0.25j * math.pi)), 0.1, scenario.shape
    # Without noise the integrand fades as |s|^-shape. The steps widen where it is a plain exponential.
    start, plain = -scenario.centre - 70, -min(scenario.edge, scenario.noise) + 70
    even = np.arange(start, plain + 14 * math.log(40 / shape / 14), step)
    stretch = np.exp((even - plain) / 14)
    levels, widths = even + 14 * stretch, step * (1 + stretch)

    def complement(factor: complex, shift: float) -> Array:
        def fade(level: Array) -> Array:
            return -special.expm1(-shape * log1p_of(level - math.log(shape), factor))

        return scenario.over_disc(scenario.shadowed(fade, 1), levels + shift, 1)

    weights = (1 - complement(-turn, 0)) * widths / (1j * math.pi)
    if scenario.noisy:
        weights *= np.exp(-log1p_of(levels + scenario.threshold + scenario.noise, turn))
    # The arc round the pole at 0 gives the angle over pi.
    return np.append(weights, 0.25), np.append(ln_complement(complement(turn, scenario.threshold)), 0)


def ln_complement(harm: Array) -> Array:
    with np.errstate(divide="ignore"):
        logarithm = special.log1p(-harm.astype(complex))
    return np.maximum(np.nan_to_num(logarithm.real, nan=-700), -700) + 1j * np.nan_to_num(logarithm.imag)


def unfaded_multi_capture(scenario: Scenario, compound: Callable[[Array], Array]) -> float:
    """Convolves interference and noise by FFT, on a grid of its own for each neper of wanted power."""
    cells, success = 2**16, 0.0
    tilt = np.exp(-6 * np.arange(cells) / cells)
    nodes, weights = gauss(np.array([0.0, 1.0]), 4)

    def transform(tail_integrals: Array) -> Array:
        # Each power is shared between its two nearest grid points, which keeps its mean.
        return fft.rfft(-np.diff(tail_integrals, prepend=1) * tilt, 4 * cells)

    edges = panels(scenario.edge, scenario.centre, 1)
    for low, high in zip(edges, edges[1:]):
        step = math.exp(high - scenario.threshold) / (cells - 1)
        grid = np.arange(cells + 1) * step
        # The integral of Prob[P > x] over each cell: in closed form near 0, by quadrature further out.
        weakest, strongest = math.exp(scenario.edge), math.exp(scenario.centre)
        inside = np.clip(grid, weakest, strongest)
        tails = sum(
            weight * scenario.distance(np.log(inside[:-1] + node * np.diff(inside))) ** 2
            for node, weight in zip(nodes, weights)
        ) * np.diff(inside)
        for cell in np.flatnonzero(inside[1:] > 1.02 * inside[:-1]):
            levels, widths = gauss(panels(math.log(inside[cell]), math.log(inside[cell + 1]), 1))
            tails[cell] = np.sum(widths * np.exp(levels) * scenario.distance(levels) ** 2)
        tails = (tails / scenario.radius**2 + np.diff(np.minimum(grid, weakest))) / step
        total = compound(transform(tails))
        if scenario.noisy:
            ratio = step / math.exp(scenario.noise)
            total = total * transform(np.exp(-ratio * np.arange(cells)) * -math.expm1(-ratio) / ratio)
        masses = fft.irfft(total)[:cells] / tilt
        needed = np.clip(np.log(grid[:-1] + 1e-300) + scenario.threshold, low, high)
        shares = (scenario.distance(needed) ** 2 - scenario.distance(np.array(high)) ** 2) / scenario.radius**2
        success += masses @ shares
    return success


def single_capture(scenario: Scenario, margin: float) -> tuple[Array, Array]:
    """Quadrature over the wanted level. Returns weights, and the chance that one other frame is fatal."""
    floor = scenario.threshold + scenario.noise if scenario.noisy else -math.inf
    if scenario.fading == "none":
        low = min(max(floor, scenario.edge), scenario.centre)
        kink = min(max(low, scenario.edge + margin), scenario.centre)
        levels, widths = gauss(np.append(panels(low, kink, 0.1), panels(kink, scenario.centre, 0.01)))
        return widths * scenario.density(levels), (scenario.distance(levels - margin) / scenario.radius) ** 2

    shape = scenario.shape

    def density(gain: Array) -> Array:
        scaled = np.minimum(gain + math.log(shape), 10)
        return np.exp(shape * scaled - np.exp(scaled) - special.gammaln(shape))

    def tail(gain: Array) -> Array:
        scaled = np.minimum(gain + math.log(shape), 10)
        deep = -np.expm1(shape * scaled - special.gammaln(shape + 1))
        return np.where(scaled < -40, deep, special.gammaincc(shape, np.exp(scaled)))

    deep, top = scenario.edge - 40, scenario.centre + 25
    edges = np.append(deep - np.geomspace(40 / shape, 1, 60), panels(deep, top, 0.75))
    levels, widths = gauss(np.maximum(edges[np.append(edges[1:], math.inf) > floor], floor))
    weights = widths * scenario.over_disc(scenario.shadowed(density, -1), levels, -1)
    return weights, scenario.over_disc(scenario.shadowed(tail, -1), levels - margin, -1)


def busy_slots(nodes: int, load: float) -> tuple[Array, Array, float]:
    """The likely counts in a busy slot, their probabilities, and the probability of a busy slot."""
    counts = np.arange(nodes + 1)
    # Summed ratios keep the digits that the logarithm of a large factorial would lose.
    logs = np.append(0, np.cumsum(np.log(np.longdouble(load) / counts[1:])))
    shares = np.exp(logs - special.logsumexp(logs.astype(float))).astype(float)
    shares /= shares.sum()
    likely = (counts > 0) & (shares > 1e-17 * shares[1:].max())
    return counts[likely], shares[likely] / shares[1:].sum(), shares[1:].sum()


def figures(row: Row) -> list[float]:
    scenario = Scenario(row)
    concurrent, load = int(row.get("concurrent") or 0), float(row.get("load") or 0)
    if row.get("margin_db"):
        weights, fatal = single_capture(scenario, float(row["margin_db"]) * NEPERS_PER_DB)
        return [weights @ ((1 - fatal) ** (concurrent - 1) if concurrent else np.exp(-2 * load * fatal))]
    if row.get("nodes"):
        counts, shares, busy = busy_slots(int(row["nodes"]), int(row["nodes"]) * float(row["rate"]))
    else:
        counts, shares, busy = np.array([concurrent]), np.array([1.0]), 1.0

    def compound(logarithm: Array) -> Array:
        """The transform of all the interferers that a frame meets, from the logarithm of one's."""
        if load:
            return np.exp(load * special.expm1(logarithm))
        terms = (count * share * np.exp((count - 1) * logarithm) for count, share in zip(counts, shares))
        return sum(terms) / (counts @ shares)

    if scenario.fading == "none":
        # Its grids are good to about 1e-7, which is too coarse to multiply by a load.
        return [unfaded_multi_capture(scenario, lambda transform: compound(ln_complement(1 - transform)))]
    weights, logarithm = faded_multi_capture(scenario)
    success = (weights @ compound(logarithm)).real
    frames = success * (counts @ shares)
    return [success, frames, frames * busy] if row.get("nodes") else [success]


def random_rows(count: int, seed: int) -> Iterator[Row]:
    random = np.random.default_rng(seed)

    def between(low: float, high: float, log: bool = False) -> float:
        """One draw in six is an end of the range."""
        share = min(1, max(0, random.uniform(-0.1, 1.1)))
        return float(f"{low * (high / low) ** share if log else low + (high - low) * share:.4g}")

    for index in range(count):
        fading = ["gamma", "lognormal", "gamma", "lognormal", "rayleigh", "none", "none"][index % 7]
        # Most of the range leaves no frame a chance, so half the draws are from its living part.
        most = 1e6 if random.random() < 0.5 else 30
        alpha = between(1.6, 6)
        traffic = [
            {"concurrent": round(between(1, most, True))},
            {"load": between(0.01, most, True)},
            {"nodes": (nodes := round(between(1, 1e6, True))), "rate": min(3, between(0.01, most, True) / nodes)},
        ][random.integers(2 if fading == "none" or index % 3 == 0 else 3)]
        row = {
            "radius_m": between(1, 50_000 if most > 30 else min(50_000, 10 ** (13 / alpha - 1)), True),
            "alpha": alpha,
            "sigma": between(0, 2.5),
            "threshold_db": between(-25, 15),
            "power_dbm": between(0, 30),
            "fading": fading,
            "noise": "true" if random.random() < 0.75 else "false",
            "receiver": "single-capture" if index % 3 == 0 else "multi-capture",
            "margin_db": between(0, 12) if index % 3 == 0 else "",
            **traffic,
        }
        yield {name: f"{value:.7g}" if isinstance(value, float) else str(value) for name, value in row.items()}


def main(arguments: list[str]) -> None:
    rows = random_rows(*map(int, arguments)) if len(arguments) == 2 else csv.DictReader(open(arguments[0]))
    writer = csv.DictWriter(sys.stdout, COLUMNS, lineterminator="\n")
    writer.writeheader()
    for row in rows:
        inputs = {name: value for name, value in row.items() if name in COLUMNS[:-3]}
        writer.writerow(inputs | {name: f"{abs(value):.10f}" for name, value in zip(COLUMNS[-3:], figures(row))})
        sys.stdout.flush()


if __name__ == "__main__":
    main(sys.argv[1:])
