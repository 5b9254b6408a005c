"""A second catalogue for KRIG and AUTO: problems made to mislead, each with an exact failure probability.

The answers come from closed forms and from quadrature in one dimension, never from rely.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import integrate, special, stats

from tests.support import standard_normals


class Hard(NamedTuple):
    definitions: str
    pf: float | None
    """None where nothing fails."""


def tail(beta):
    return float(special.ndtr(-beta))


def union(*independent):
    return -math.expm1(sum(math.log1p(-pf) for pf in independent))


def mean_over(density, conditional, low=-12.0, high=12.0, points=None):
    value, _ = integrate.quad(
        lambda t: density(t) * conditional(t), low, high, epsabs=0, epsrel=1e-9, limit=500, points=points
    )
    return value


def over_normal(conditional, points=None):
    return mean_over(lambda t: math.exp(-t * t / 2) / math.sqrt(2 * math.pi), conditional, points=points)


def over_chi_square(degrees, conditional):
    return mean_over(stats.chi2(degrees).pdf, conditional, 0, 4 * degrees + 150, points=[degrees])


def along(first, last, *, alternate=False):
    """A standard normal variable that depends on u_first to u_last, each to another degree."""
    weights = np.linspace(1, 3, last - first + 1)
    weights *= (-1) ** (np.arange(len(weights)) * alternate) / np.linalg.norm(weights)
    return "(" + "".join(f"{w:+.12f}*#u{i}" for i, w in enumerate(weights, first)) + ")"


def squares(first, last):
    return "(" + "+".join(f"#u{i}**2" for i in range(first, last + 1)) + ")"


def normal(count, formula, pf):
    return Hard(standard_normals(count, formula), pf)


def alike(count, distribution, formula, pf):
    variables = "".join(f"VAR x{i} {distribution}\n" for i in range(1, count + 1))
    return Hard(f"{variables}FUNC g '={formula}'\n", pf)


def either(condition, then, otherwise):
    return f"({condition})*({then})+(1-({condition}))*({otherwise})"


def listed(pattern, count, joint):
    return joint.join(pattern.format(i) for i in range(1, count + 1))


A, B = "(0.8*#u1+0.6*#u2)", "(0.6*#u1-0.8*#u2)"
"""Independent standard normal variables, askew to the axes."""
_LOG_STD = math.sqrt(math.log1p(0.2**2))
_GUMBEL = stats.gumbel_r(10 - np.euler_gamma * 2 * math.sqrt(6) / math.pi, 2 * math.sqrt(6) / math.pi)

HARD = {
    # Far tails
    "one-variable": normal(1, "4.2-#u1", tail(4.2)),
    "plane-beta-9": normal(5, f"9-{along(1, 5)}", tail(9)),
    "curved-beta-8": normal(2, f"8-{A}+0.15*{B}**2", over_normal(lambda t: tail(8 + 0.15 * t * t))),
    "two-sides-beta-7": normal(3, f"7-ABS{along(1, 3)}", 2 * tail(7)),
    "steep-exponential": normal(4, f"EXP(12)-EXP(2.4*{along(1, 4)})", tail(5)),
    "gumbel-maximum": alike(
        3, "GUMBMAX MOME P1 10 P2 2", "32-MAX(#x1,#x2,#x3)", union(*[_GUMBEL.sf(32)] * 3)
    ),
    # Many variables
    "plane-100": normal(100, f"5-{along(1, 100, alternate=True)}", tail(5)),
    "plane-50-beta-9": normal(50, f"9-{along(1, 50)}", tail(9)),
    "few-of-100": normal(100, "4-#u17+0.2*#u60**2", over_normal(lambda t: tail(4 + 0.2 * t * t))),
    "concave-30": normal(
        30, f"6-#u1-0.06*{squares(2, 30)}", over_chi_square(29, lambda s: tail(6 - 0.06 * s))
    ),
    "product-25": alike(
        25,
        "LOGN MOME P1 1 P2 0.2",
        "40-" + listed("#x{}", 25, "*"),
        tail((math.log(40) + 25 * _LOG_STD**2 / 2) / (5 * _LOG_STD)),
    ),
    "sum-40": alike(40, "EXPO PARA P1 0 P2 1", "72-" + listed("#x{}", 40, "-"), stats.gamma(40).sf(72)),
    "outside-sphere-10": normal(10, f"45-{squares(1, 10)}", stats.chi2(10).sf(45)),
    "ridge-12": normal(
        12, f"4-{along(1, 6)}+SIN(RAD,1.5*{along(7, 12)})", over_normal(lambda t: tail(4 + math.sin(1.5 * t)))
    ),
    # Several regions
    "three-modes-9": normal(
        9,
        f"MIN(3.6-{along(1, 3)},2*(3.7-{along(4, 6)}),0.5*(3.8+{along(7, 9)}))",
        union(*map(tail, (3.6, 3.7, 3.8))),
    ),
    "two-modes-40": normal(40, f"MIN(4-{along(1, 20)},4.1+{along(21, 40)})", union(tail(4), tail(4.1))),
    "two-sides-100": normal(100, f"4.5-ABS{along(1, 100)}", 2 * tail(4.5)),
    "any-of-10": normal(10, f"4.5-MAX({listed('#u{}', 10, ',')})", union(*[tail(4.5)] * 10)),
    "square": normal(2, f"5-MAX(ABS{A},ABS{B})", union(2 * tail(5), 2 * tail(5))),
    "all-of-5": normal(5, f"1.2-MIN({listed('#u{}', 5, ',')})", tail(1.2) ** 5),
    "island": normal(2, "(#u1-3)**2+(#u2+2)**2-0.64", stats.ncx2(2, 13).cdf(0.64)),
    "band": normal(3, f"({along(1, 3)}-3)*({along(1, 3)}-3.3)", tail(3) - tail(3.3)),
    "waves": normal(2, f"4-{A}+SIN(RAD,4*{B})", over_normal(lambda t: tail(4 + math.sin(4 * t)))),
    # Misleading gradients
    "decoy": normal(2, f"MIN(0.1*(5.5-{A}),10*(3.8-{B}))", union(tail(5.5), tail(3.8))),
    "decoy-8": normal(8, f"MIN(6-{along(1, 4)},30*(4.2+{along(5, 8)}))", union(tail(6), tail(4.2))),
    "decoy-60": normal(60, f"MIN(5.5-{along(1, 30)},20*(4-{along(31, 60)}))", union(tail(5.5), tail(4))),
    "rise-then-fall": normal(
        4, either(f"{along(1, 4)}<3", f"5+{along(1, 4)}", f"8*(4-{along(1, 4)})"), tail(4)
    ),
    "saddle-6": normal(
        6, f"9-{along(1, 3)}*{along(4, 6)}", over_normal(lambda t: tail(9 / max(abs(t), 1e-9)))
    ),
    "hidden-island": normal(
        2, "MIN(5-#u1,20*((#u1+2.5)**2+(#u2-2.5)**2-1))", tail(5) + stats.ncx2(2, 12.5).cdf(1)
    ),
    # Discontinuities
    "cliff-20": normal(20, either("#u20>3.8", "-1", f"5-{along(1, 19)}"), union(tail(3.8), tail(5))),
    "jump": normal(3, f"4.5-{A}-2*(#u3>2)", tail(2) * tail(2.5) + tail(-2) * tail(4.5)),
    "pass-fail": normal(2, f"1-2*({A}>3.5)", tail(3.5)),
    "pass-fail-15": normal(15, f"{along(1, 15)}<4.5", tail(4.5)),
    "stairs": normal(3, "+".join(f"({along(1, 3)}<{step})" for step in (-1, 0, 1, 2, 3, 4)), tail(4)),
    "corner-cliff-6": normal(
        6, either("MIN(#u1,-#u2)>2.2", "-1", "4.5-#u3"), union(tail(2.2) ** 2, tail(4.5))
    ),
    # The origin fails, nothing fails, runs fail
    "origin-fails": normal(3, f"{along(1, 3)}-2.5", tail(-2.5)),
    "origin-on-surface": normal(2, A, 0.5),
    "hole-at-origin": normal(4, f"{squares(1, 4)}-0.1", stats.chi2(4).cdf(0.1)),
    "no-failure": alike(2, "UNIF PARA P1 0 P2 1", "2+#x1-#x2", None),
    "failed-runs": normal(2, f"3.3-{A}+0*SQR(3.2-{B})", union(tail(3.3), tail(3.2))),
    "root-of-margin": normal(3, f"SQR(4.3-{along(1, 3)})-0.5", tail(4.05)),
}
