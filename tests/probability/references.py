"""Each TID with parameters and the same distribution in SciPy, written from the appendix's formulas."""

import math

import numpy as np
from scipy import stats

from rely.probability.families import FAMILIES
from rely.probability.variable import Variable


class Image:
    """The distribution of a monotone function of a SciPy variable."""

    def __init__(self, base, inverse, rising=True):
        self.base, self.inverse, self.rising = base, inverse, rising

    def cdf(self, x):
        return (self.base.cdf if self.rising else self.base.sf)(self.inverse(x))

    def sf(self, x):
        return (self.base.sf if self.rising else self.base.cdf)(self.inverse(x))


REFERENCES = {
    1: ((0, 5), stats.uniform(0, 5)),
    2: ((3, 2), stats.norm(3, 2)),
    3: ((4, 0.3), stats.lognorm(0.3, 0, 4)),
    4: ((0, 0.5), stats.expon(0, 2)),
    5: ((3.5, 2), stats.gamma(3.5, 0, 0.5)),
    6: ((6, 14, 0, 4), stats.beta(6, 14, 0, 4)),
    7: ((10, 0.5), stats.gumbel_r(10, 2)),
    8: ((5, 6, 1), stats.invweibull(6, 1, 4)),
    9: ((5, 6, 1), stats.weibull_min(6, 1, 4)),
    10: ((4, 0.3, -2), stats.lognorm(0.3, -2, 4)),
    11: ((2, 1), stats.rayleigh(1, 2)),
    12: ((5,), stats.t(5)),
    13: ((0, 1, 3, 7), stats.trapezoid(1 / 7, 3 / 7, 0, 7)),
    14: ((0.4, 3), stats.fatiguelife(0.4, 0, 3)),
    15: ((2, 3), stats.cauchy(2, 3)),
    16: ((9, 2, 1), stats.gamma(9, 1, 0.5)),
    17: ((2, 7), stats.invgauss(2 / 7, 0, 7)),
    18: ((10, 0.5), stats.gumbel_l(10, 2)),
    19: ((5, 6, 9), Image(stats.invweibull(6, 0, 4), lambda x: 9 - x, rising=False)),
    20: ((5, 6, 9), stats.weibull_max(6, 9, 4)),
    21: ((5, 2), stats.pareto(5, 0, 2)),
    22: ((1, 2), stats.laplace(1, 2)),
    23: ((1, 2), stats.logistic(1, 2 * math.sqrt(3) / math.pi)),
    24: ((0, 2), stats.halfnorm(0, 2)),
    25: ((7,), stats.chi2(7)),
    26: ((6, 11), stats.f(6, 11)),
    27: ((3, 2, 4.5), stats.t(4.5, 3, 2)),
    28: ((3, 7, 1), Image(stats.logistic(), lambda x: 7 * np.log((x - 1) / 3))),
    30: ((0.2, 1.5, 8), Image(stats.lomax(8.46, 0, 0.2), lambda x: np.exp(-1.5 * x), rising=False)),
    31: ((40, 2.5, 8), stats.burr12(2.5, 8 + 0.38, 0, 40 ** (1 / 2.5))),
    32: ((0.3, 4, 8), Image(stats.lomax(8 + (1 - 0.55 * 4) / 4, 0, 0.3), lambda x: x**-4.0, rising=False)),
    33: ((12, 6), stats.lomax(6, 0, 12)),
    34: ((5, 0.5, 8), stats.norm(5, 1.5)),
    35: ((5, 2, 7), stats.t(7, 5, 2)),
    36: ((5, 8, 2, 7), stats.t(7, 5, 2 * math.sqrt(9 / 8))),
    37: ((0.2, 1.5, 8), stats.loggamma(8.46, -math.log(0.2) / 1.5, 1 / 1.5)),
    38: ((40, 2.5, 8), stats.gengamma(8.38, -2.5, 0, 40 ** (1 / 2.5))),
    39: ((12, 6), stats.gamma(6, 0, 1 / 12)),
    40: ((5, 0.5), stats.norm(5, 0.5)),
    41: ((2, 7), Image(stats.chi2(7), lambda x: 7 * 4 / x**2, rising=False)),
    42: ((5, 2, 16), stats.norm(5, 0.5)),
    43: ((0.3, 4, 8), stats.gengamma(8 + (1 - 0.55 * 4) / 4, 4, 0, 0.3 ** (-1 / 4))),
    44: ((0.5, 0.7, 1, 6), stats.johnsonsb(-math.log(0.5) / 0.7, 1 / 0.7, 1, 5)),
}
PARAMETERS = {tid: values for tid, (values, _) in REFERENCES.items()} | {29: (3, 2, 0.6, 4.2)}


def variable(tid, *values, name="X", **options):
    return Variable(name, FAMILIES[tid], values or PARAMETERS[tid], **options)


def by_moments(tid, *values, name="X", **options):
    return variable(tid, *values, name=name, form="moments", **options)
