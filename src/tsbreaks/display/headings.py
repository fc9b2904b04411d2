"""The papers' own words and symbols for the keys of their tables."""

import html

from tsbreaks.display import latex

# A key as HTML, and as LaTeX.
_SYMBOLS = {
    "nobs": ("T", "$T$"),
    "lambda": ("λ", r"$\lambda$"),
    **{f"lambda{n}": (f"λ<sub>{n}</sub>", rf"$\lambda_{n}$") for n in "012"},
    **{f"b{n}": (f"b<sub>{n}</sub>", f"$b_{n}$") for n in "12"},
    **{key: (f"{key[0]}<sub>{key[2]}</sub>", f"${key}$") for key in ("q_f", "q_b", "p_b")},
    "rho": ("ρ", r"$\rho$"),
    "gamma": ("γ", r"$\gamma$"),
    "theta": ("θ", r"$\theta$"),
    "trim": ("ε", r"$\varepsilon$"),
    "delta_mu": ("δ<sub>μ</sub>", r"$\delta_\mu$"),
    "delta_beta": ("δ<sub>β</sub>", r"$\delta_\beta$"),
    "sigma2_eta": ("σ²<sub>η</sub>", r"$\sigma^2_\eta$"),
}
_WORDS = {
    "dgp": "DGP",
    "spec": "specification",
    "restrictions": "l",
    "inference": "critical values",
    "lag_rule": "lag rule",
    "lag_rule_diff": "lag rule, differences",
    "trending": "drift",
    "parameter": "ρ, φ or d",
    "serial_correction": "serial correction",
    "endogeneity_correction": "leads and lags",
}
_VALUES = {
    "true": "yes",
    "false": "no",
    "inf": "∞",
    "fixed_b": "fixed-b",
    "bartlett": "Bartlett",
    "parzen": "Parzen",
    "qs": "QS",
    "wald_f": "Wald(F)",
    "wald_s": "Wald(S)",
    "sup": "SupW",
    "exp": "ExpW",
    "t1": "T1",
    "t1_f": "T1(F)",
    "supF": "sup-F",
    "kpss": "KPSS",
    "kpss_diff": "differences",
    "double_kpss": "double",
    "adf": "ADF",
    "kpss_adf": "KPSS × ADF",
    "i0": "I(0)",
    "i1": "I(1)",
    "id": "I(d)",
    "min_ssr": "least squares",
    "min_stat": "smallest statistic",
    "lambda": "midpoint",
    "gamma": "speed",
    "sp500": "S&P 500",
    "uk_gdp": "UK GDP",
    "uk_industrial_production": "British production",
    "usd_gbp": "dollars per pound",
}


def key_name(key: str, *, as_latex: bool = False) -> str:
    if key in _SYMBOLS:
        return _SYMBOLS[key][as_latex]
    return _escaped(_WORDS.get(key, key), as_latex=as_latex)


def value_name(key: str, value: str, *, as_latex: bool = False) -> str:
    if (key, value) == ("statistic", "mean"):
        return "MeanW"
    return _escaped(_VALUES.get(value, value), as_latex=as_latex)


def _escaped(text: str, *, as_latex: bool) -> str:
    return (latex.escape if as_latex else html.escape)(text.replace("_", " "))
