"""The records that define the stochastic model."""

from rely.cadinp.schema import Choice, Item, Kind, Range, RecordSpec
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

DEFINITIONS = (VAR, CORR)
