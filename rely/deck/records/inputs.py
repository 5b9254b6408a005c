"""The records that define the stochastic model."""

from rely.cadinp.schema import POSITIVE, Choice, Item, Kind, Range, RecordSpec
from rely.deck.records.common import choice

TYPES = {
    "UNIF": (1, "uniform: bounds a, b"),
    "NORM": (2, "normal: m, σ"),
    "LOGN": (10, "lognormal: median ξ above the shift, δ of the logarithm, shift τ"),
    "EXPO": (4, "exponential: shift τ, rate λ"),
    "GAMMA": (16, "gamma: shape k, rate λ, shift τ"),
    "BETA": (6, "beta: shapes r, t, bounds a, b"),
    "GUMBMAX": (7, "Gumbel of maxima: mode u, α = 1/scale"),
    "FRECMAX": (8, "Fréchet of maxima: v, shape k, lower bound τ; PARA only"),
    "WEIBMIN": (9, "Weibull of minima: w = τ + scale, shape k, lower bound τ"),
    "RAY": (11, "Rayleigh: scale α, shift τ"),
    "STUD": (12, "Student: degrees of freedom ν; PARA only"),
    "TRAP": (13, "trapezoid: corners a, b, c, d; PARA only"),
    "BIRN": (14, "Birnbaum-Saunders: shape α, median β"),
    "CAUCHY": (15, "Cauchy: location θ, scale λ; PARA only"),
    "INVGAU": (17, "inverse Gauss: mean μ, shape λ"),
    "GUMBMIN": (18, "Gumbel of minima: mode u, α = 1/scale"),
    "FRECMIN": (19, "Fréchet of minima: v, shape k, upper bound ω; PARA only"),
    "WEIBMAX": (20, "Weibull of maxima: w = ω − scale, shape k, upper bound ω"),
    "PARETO": (21, "Pareto: shape a, lower bound k"),
    "LAPL": (22, "Laplace: location θ, scale φ"),
    "LOGISTIC": (23, "logistic: mean μ, standard deviation σ"),
    "HALFN": (24, "half-normal: lower bound m, scale σ"),
    "CHIS": (25, "chi-square: degrees of freedom ν; PARA only"),
    "FISH": (26, "Fisher's F: degrees of freedom ν1, ν2; PARA only"),
    "STUDG": (27, "Student: location m, scale σ, degrees of freedom ν; PARA only"),
    "NEVILLE": (28, "Neville (log-logistic): scale r, shape k, shift τ; PARA only"),
    "HERM": (29, "Hermite: mean m, standard deviation σ, skewness γ, kurtosis ε"),
}
"""The TID of each TYPE, and its help."""

_PARAMETERS = (
    "Mean or first parameter",
    "Standard deviation or second parameter",
    "Third parameter",
    "Fourth parameter",
)

VAR = RecordSpec(
    "VAR",
    "A random variable",
    (
        Item("NAME", Kind.NAME, "Name, used as #name", required=True),
        Item(
            "TYPE",
            Kind.CHOICE,
            "Distribution; or give TID",
            choices={
                **{name: Choice(text) for name, (_, text) in TYPES.items()},
                "BEST": Choice("the usual family that fits DATA best, by AIC", extension=True),
                "EMPI": Choice("the empirical distribution of DATA", extension=True),
                "GMIX": Choice("a Gaussian mixture of all such variables of one DATA file", extension=True),
            },
        ),
        choice("PTYP", "What P1 and P2 mean", "PARA", MOME="mean and standard deviation", PARA="parameters"),
        *(
            item
            for n, meaning in enumerate(_PARAMETERS, 1)
            for item in (
                Item(f"P{n}", Kind.NUMBER, meaning, 0.0),
                Item(f"V{n}", Kind.NAME, f"Variable whose value stands for P{n}"),
            )
        ),
        Item("VAL", Kind.NUMBER, "Start value, in the space that CTRL SVAL names; else the median"),
        Item("UMIN", Kind.NUMBER, "Least value of the variable's u that reaches the model"),
        Item("UMAX", Kind.NUMBER, "Greatest value of the variable's u that reaches the model"),
        Item("CHAV", Kind.NUMBER, "Characteristic value, for the partial safety factor; else the mean"),
        Item("TXT", Kind.TEXT, "Description for the reports"),
        Item(
            "TID",
            Kind.INTEGER,
            "Distribution by its number, in place of TYPE",
            range=Range(at_least=0, at_most=44),
        ),
        Item("XMIN", Kind.NUMBER, "Truncates the distribution below this value", extension=True),
        Item("XMAX", Kind.NUMBER, "Truncates the distribution above this value", extension=True),
        Item(
            "COV",
            Kind.NUMBER,
            "Coefficient of variation, in place of P2; P1 is then the mean",
            range=Range(at_least=0),
            extension=True,
        ),
        Item(
            "DATA", Kind.TEXT, "File of observed values, to which the distribution is fitted", extension=True
        ),
        Item("COL", Kind.NUMBER_OR_TEXT, "Column of DATA, by its number from 1 or its name", extension=True),
        Item(
            "NCMP",
            Kind.INTEGER,
            "Number of components of TYPE GMIX; else the best by BIC",
            range=Range(at_least=1, at_most=50),
            extension=True,
        ),
    ),
)

CORR = RecordSpec(
    "CORR",
    "The correlation of two variables",
    (
        Item("VAR1", Kind.NAME, "First variable", required=True),
        Item("VAR2", Kind.NAME, "Second variable", required=True),
        Item(
            "C",
            Kind.NUMBER,
            "Correlation coefficient of their values",
            required=True,
            range=Range(at_least=-1, at_most=1),
        ),
    ),
)

MOST_FIELD_POINTS = 4000

RFLD = RecordSpec(
    "RFLD",
    "A random field or process on given points",
    (
        Item("NAME", Kind.NAME, "Name, used as #name(i) with i from 0", required=True),
        choice("TYPE", "Distribution at each point", "NORM", NORM="normal", LOGN="lognormal"),
        Item("MEAN", Kind.NUMBER, "Mean; with DATA it replaces the data's"),
        Item("STD", Kind.NUMBER, "Standard deviation", range=POSITIVE),
        Item("COV", Kind.NUMBER, "Coefficient of variation, in place of STD", range=POSITIVE),
        choice(
            "CORR",
            "Correlation at the distance r, in units of LEN; for LOGN that of the logarithms",
            "EXPO",
            EXPO="exp(−r)",
            GAUS="exp(−r²)",
        ),
        Item("LEN", Kind.NUMBER, "Correlation length", range=POSITIVE),
        Item("LENY", Kind.NUMBER, "Correlation length along y; else LEN", range=POSITIVE),
        Item("LENZ", Kind.NUMBER, "Correlation length along z; else LEN", range=POSITIVE),
        Item(
            "SHAR",
            Kind.NUMBER,
            "Share of the variance that the expansion keeps",
            0.99,
            range=Range(above=0, at_most=1),
        ),
        *(
            item
            for axis in "XYZ"
            for item in (
                Item(
                    f"N{axis}",
                    Kind.INTEGER,
                    f"Number of grid points along {axis.lower()}",
                    range=Range(at_least=1, at_most=MOST_FIELD_POINTS),
                ),
                Item(f"{axis}0", Kind.NUMBER, f"First {axis.lower()} of the grid", 0.0),
                Item(f"{axis}1", Kind.NUMBER, f"Last {axis.lower()} of the grid"),
            )
        ),
        Item("PNTS", Kind.TEXT, "File of points in place of the grid: one row each, with 1 to 3 coordinates"),
        Item(
            "DATA",
            Kind.TEXT,
            "File of observed fields, for the mean and covariance: one row each, a column a point",
        ),
        Item("COVM", Kind.TEXT, "File with the covariance matrix of the values"),
        Item("TXT", Kind.TEXT, "Description for the reports"),
    ),
    extension=True,
)

DEFINITIONS = (VAR, CORR, RFLD)
