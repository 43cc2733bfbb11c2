"""Which scheme a map follows, judged from its codes and from what it calls itself."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass

from ..errors import ZeroplaneError
from ..feedback import LOGGING, Feedback
from .classes import ClassTable
from .options import CUSTOM, SCHEME_TITLES
from .schemes import scheme_table

# What the producers put in file names, field names and metadata.
SIGNS = {
    "corine": r"corine|(?<![a-z])clc(?![a-z+])|^code_?(90|00|06|12|18|24)$",
    "worldcover": r"world[ _-]?cover",
    "nlcd": r"nlcd(?!.*1992|[ _-]?92)(?=.*20\d\d)",
    "nlcd1992": r"nlcd(.*1992|[ _-]?92)",
    "lcz": r"(?<![a-z])lcz(?![a-z])|local[ _-]climate[ _-]zone|wudapt",
    "igbp": r"igbp|lc_type1|mcd12",
}
# Products whose codes overlap with those of our schemes and mean other things.
FOREIGN = (
    r"globeland|glc_?fcs|from_?glc|esa_?cci|c3s-lc|lccs|globcover|probav_lc100|cgls|lc_(type[2-5]|prop)"
    r"|clc(\+|plus)|dynamic[ _-]?world|mapbiomas|nalcms|(?<![a-z])(umep|cdl|clcd)(?![a-z])"
)
# A scheme still fits a map with a stray code or two: shares of the codes, and of the area, that it must know.
CLOSE_FIT = (0.65, 0.8)
LOOSE_FIT = (0.5, 0.5)
STRAY_AREA = 0.01
# What the margin of a clipped map holds where its nodata tag is lost. 0 is also IGBP's water.
BACKGROUND = frozenset({"0", "255", "65535", "-128", "-9999", "-32768"})
# A table that lists a whole map speaks for itself, unless this many codes all point to one scheme.
CONVINCING_CODES = 6


@dataclass(frozen=True)
class Evidence:
    """What is known of a map: the amount of each code in a sample, and its texts by where they were found."""

    name: str
    amounts: Mapping[str, float]
    texts: Mapping[str, str]


@dataclass(frozen=True)
class _Fit:
    """The codes of a map that a scheme knows, and those that neither it nor the user's table knows."""

    known: frozenset[str]
    strays: frozenset[str]
    code_share: float
    area_share: float

    def reaches(self, shares: tuple[float, float]) -> bool:
        return bool(self.known) and self.code_share >= shares[0] and self.area_share >= shares[1]


def detect_scheme(evidence: Evidence, own: ClassTable | None = None, feedback: Feedback = LOGGING) -> str:
    """The scheme of a map, or `custom` where the user's table describes it. In doubt, an error lists the choices."""
    if own is not None and _names_its_scheme(own, evidence):
        feedback.info(f"The scheme is {SCHEME_TITLES.get(own.scheme, CUSTOM)}, as the class table says.")
        return own.scheme
    fits = {scheme: _fit(evidence, scheme, own) for scheme in SCHEME_TITLES}
    foreign = _sign(evidence, FOREIGN)
    close = [] if foreign else [scheme for scheme, fit in fits.items() if fit.reaches(CLOSE_FIT)]
    loose = [] if foreign else [scheme for scheme, fit in fits.items() if fit.reaches(LOOSE_FIT)]
    named = [scheme for scheme in close or loose if _sign(evidence, SIGNS[scheme])]
    likely = _likeliest(close, fits)
    if len(named) == 1:
        _log_named(evidence, named[0], [scheme for scheme in likely if scheme != named[0]], feedback)
        return named[0]
    certain = len(likely) == 1 and not (likely == ["corine"] and _is_plain_numbering(evidence))
    convincing = certain and len(fits[likely[0]].known) >= CONVINCING_CODES
    if own is not None and not convincing and _describes_alone(evidence, own, [fits[s] for s in likely]):
        feedback.info(f"Only the class table '{own.name}' is used. To lay it over a scheme, set SCHEME.")
        return CUSTOM
    if certain:
        say = feedback.info if convincing else feedback.warn
        say(
            f"'{evidence.name}' is read as {SCHEME_TITLES[likely[0]]}, the only known scheme that fits its "
            f"codes ({_codes(evidence)}). If it is something else, set SCHEME."
        )
        return likely[0]
    raise _undecided(evidence, likely, foreign)


def check_scheme(evidence: Evidence, table: ClassTable, feedback: Feedback = LOGGING) -> None:
    """Warn where the map seems to follow another scheme than the one that was set."""
    if table.scheme == CUSTOM or _sign(evidence, SIGNS[table.scheme]):
        return
    fit = _fit(evidence, table.scheme, table)
    for scheme in SCHEME_TITLES:
        other = _fit(evidence, scheme, None)
        if (sign := _sign(evidence, SIGNS[scheme])) and other.known and len(other.strays) <= len(fit.strays):
            feedback.warn(
                f"SCHEME is {table.scheme}, but the {sign} of '{evidence.name}' points to {scheme}. Check it."
            )


def _names_its_scheme(own: ClassTable, evidence: Evidence) -> bool:
    """Whether the user's table names a scheme, and the map can be of it."""
    if own.scheme == CUSTOM:
        return any(map(own.find, evidence.amounts))
    return own.scheme in SCHEME_TITLES and _fit(evidence, own.scheme, own).reaches(LOOSE_FIT)


def _fit(evidence: Evidence, scheme: str, own: ClassTable | None) -> _Fit:
    table = scheme_table(scheme)
    amounts = {code: n for code, n in evidence.amounts.items() if code not in {*BACKGROUND, *table.no_data}}
    known = {code for code in amounts if table.find(code)}
    strays = {code for code in amounts.keys() - known if own is None or own.find(code) is None}
    if not known:
        return _Fit(frozenset(), frozenset(strays), 0.0, 0.0)
    stray_area = sum(amounts[code] for code in strays) / (sum(amounts.values()) or 1)
    return _Fit(frozenset(known), frozenset(strays), len(known) / len(known | strays), 1 - stray_area)


def _likeliest(close: list[str], fits: Mapping[str, _Fit]) -> list[str]:
    """The schemes that know the most codes, and those that lack only one which may be a stray.

    CORINE's raster values take in every number up to 44, so for it one code more is never enough.
    """
    most = max((len(fits[scheme].known) for scheme in close), default=0)
    best = [scheme for scheme in close if len(fits[scheme].known) == most]

    def is_rival(scheme: str) -> bool:
        fit = fits[scheme]
        if best == ["nlcd"] and scheme == "nlcd1992":
            return False
        return len(fit.known) == most - 1 and (best == ["corine"] or fit.area_share > 1 - STRAY_AREA)

    return [scheme for scheme in close if scheme in best or is_rival(scheme)]


def _is_plain_numbering(evidence: Evidence) -> bool:
    """Whether the codes run 1, 2, 3, ... with few gaps, as in most national maps and in no real CORINE one."""
    numbers = [int(code) for code in evidence.amounts if code.isdecimal() and 0 < int(code) <= 44]
    return bool(numbers) and max(numbers) < 40 and len(numbers) >= 0.7 * max(numbers)


def _describes_alone(evidence: Evidence, own: ClassTable, fits: list[_Fit]) -> bool:
    """Whether the user's table knows the map, and no likely scheme would add a class to it."""
    listed = {code for code in evidence.amounts if own.find(code)}
    return bool(listed) and not any(
        fit.known - listed and 2 * len(fit.known) >= len(evidence.amounts.keys() - BACKGROUND) for fit in fits
    )


def _sign(evidence: Evidence, pattern: str) -> str | None:
    """Where the pattern is found, such as 'name' or 'metadata'."""
    return next(
        (where for where, text in evidence.texts.items() if re.search(pattern, text.casefold())), None
    )


def _log_named(evidence: Evidence, scheme: str, rivals: list[str], feedback: Feedback) -> None:
    message = (
        f"'{evidence.name}' is read as {SCHEME_TITLES[scheme]}, going by its {_sign(evidence, SIGNS[scheme])}"
    )
    if rivals:
        feedback.warn(f"{message}. Its codes also fit {', '.join(rivals)}; set SCHEME to be sure.")
    else:
        feedback.info(f"{message} and its codes.")


def _undecided(evidence: Evidence, candidates: list[str], foreign: str | None) -> ZeroplaneError:
    own = "give CLASS_TABLE, with a code and a z0 for each class, and set SCHEME to custom"
    if not evidence.amounts.keys() - BACKGROUND:
        problem = "no class was found in a sample of it. Check the layer and its band, or set SCHEME"
    elif foreign:
        problem = (
            f"its {foreign} points to a product for which Zeroplane has no table. Please {own}; or set SCHEME "
            f"to the one that its codes ({_codes(evidence)}) really follow"
        )
    elif candidates:
        choices = " or ".join(f"{scheme} ({SCHEME_TITLES[scheme]})" for scheme in candidates)
        problem = (
            f"its codes ({_codes(evidence)}) are ambiguous. Set SCHEME to {choices}. If they are classes "
            f"of another kind, such as UMEP's ground cover, {own}"
        )
    else:
        problem = (
            f"its codes ({_codes(evidence)}) fit none of {', '.join(SCHEME_TITLES)}. Check that it is a map of "
            f"classes; then set SCHEME, or {own}"
        )
    return ZeroplaneError(f"Cannot tell the land-cover scheme of '{evidence.name}': {problem}.")


def _codes(evidence: Evidence, most: int = 25) -> str:
    codes = sorted(evidence.amounts, key=lambda code: (len(code), code))
    return ", ".join(codes[:most]) + (f" and {len(codes) - most} more" if len(codes) > most else "")
