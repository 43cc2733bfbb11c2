"""What a column's name means. The names and the words that qualify them are in vocabulary/."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import chain
from pathlib import Path

from .heights import WrittenHeight, take_height
from .table import Column
from .units import Unit, fold, parse_unit, take_unit

VOCABULARY = Path(__file__).parent / "vocabulary"
TOKEN = re.compile(r"\d+(?:\.\d+(?![.\d]))?|[^\W\d_]+")
WORD = re.compile(r"[^\W\d_]+")
UNKNOWN = "unknown"
FLAG_ROLES = ("fill_flag", "strict_flag", "flag")
PENALTIES = {"second": 1, "filled": 3, "third": 4, UNKNOWN: 10}
LONGEST_LABEL = 120
REWRITES = (
    (r"\*\*", "^"),
    (r"(?<=[mkw])\*(?=[ms]\^?-\d)|\bz ?=|(?<=\S) at (?=\d)", " "),
    (r"\*", " star "),
    (r"^([uvw])['_]\1(?![a-z])", "variance"),
    ("τ", "tau"),
    ("ζ", "zeta"),
    ("θ", "theta"),
    # Campbell's WindVector instruction stores speed, direction and its spread under the name of the speed.
    (r"^(?:ws|wind_?speed)(?:_ms|_mph)?(.*)_wvc\(2\)", r"wd\1"),
    (r"_wvc\(1\)", ""),
    (r"_wvc\([3-9]\)", " std"),
    (r"(?<=_)d[1u]_wvt", "wvt"),
    (r"(?<![a-z])ch(?:annel)? ?\d+", " "),
    (r"utc ?[+-] ?[\d:.]+|\(?(?:end|start|beginning) of (?:the )?(?:interval|period)\)?", " "),
    (r"[(\[][ymdhs]{2,4}(?:[-/.: t]+[ymdhs]{2,4})+[)\]]| #\d+$", " "),
)


@dataclass(frozen=True)
class Name:
    quantity: str
    rank: int  # the lowest is preferred
    alone: bool  # too short to be trusted beside an unknown word


@dataclass(frozen=True)
class Meaning:
    quantity: str
    rank: int = 0
    roles: frozenset[str] = frozenset()  # of the other words in the name
    numbers: tuple[str, ...] = ()  # a position such as 1_2_1, an index, or a height without a unit
    unit: Unit | None = None
    written_height: WrittenHeight | None = None
    height: float | None = None

    @property
    def flag_role(self) -> str | None:
        """The kind of flag, where the column is a flag on the quantity and not the quantity itself."""
        return next((role for role in FLAG_ROLES if role in self.roles), None)


def _rows(name: str) -> list[dict[str, str]]:
    with (VOCABULARY / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def known_names() -> dict[str, list[Name]]:
    names: dict[str, list[Name]] = {}
    for row in _rows("names.csv"):
        for name in fold(row["names"]).split():
            names.setdefault(name, []).append(Name(row["quantity"], int(row["rank"]), row["alone"] == "yes"))
    return names


@cache
def known_words() -> dict[str, str]:
    return {word: row["role"] for row in _rows("words.csv") for word in fold(row["words"]).split()}


def interpret_columns(columns: Sequence[Column]) -> list[list[Meaning]]:
    """For each column what it may be. A short name can have several meanings, which its values tell apart."""
    meanings = [_interpret_column(column) for column in columns]
    if not _names_wind(meanings):
        shortened = [_interpret_column(column) for column in _without_shared_words(columns)]
        meanings = shortened if _names_wind(shortened) else meanings
    written: dict[str, set[WrittenHeight]] = {}
    for meaning in chain.from_iterable(meanings):
        if meaning.written_height:
            written.setdefault(meaning.quantity, set()).add(meaning.written_height)

    def placed(meaning: Meaning, column: Column) -> Meaning:
        if column.height is None and meaning.written_height:
            peers = written[meaning.quantity] | written.get("speed", set())
            return replace(meaning, height=meaning.written_height.metres(peers) or None)
        return replace(meaning, height=column.height)

    return [[placed(meaning, column) for meaning in each] for each, column in zip(meanings, columns)]


def _names_wind(meanings: Sequence[Sequence[Meaning]]) -> bool:
    """Whether both speed and direction, or the components, have names that are wholly understood."""
    sure = {m.quantity for m in chain.from_iterable(meanings) if UNKNOWN not in m.roles}
    return bool(sure & {"speed", "u", "east"} and sure & {"direction", "v", "north"})


def _without_shared_words(columns: Sequence[Column]) -> list[Column]:
    """An unknown word in three names or more, as in Hyy_U, Hyy_dir and Hyy_L, is that of the site or sensor."""
    counts = Counter(word for column in columns for word in set(WORD.findall(fold(column.label))))
    shared = {word for word, count in counts.items() if count > 2 and len(word) > 1 and not _unglue(word)}
    return [
        replace(column, label=WORD.sub(lambda word: word[0] * (word[0] not in shared), fold(column.label)))
        for column in columns
    ]


def qualifiers(column: Column, quantity: str, columns: Sequence[Column]) -> Meaning:
    """What the label of a column of a given quantity still tells: unit, height, and whether it is gap-filled."""
    text, written, unit = _prepare(column.label)
    tokens = _tokens(text)
    peers = [height for other in columns if (height := _prepare(other.label)[1])] if written else []
    height = column.height or (written.metres(peers) or None if written else None)
    numbers = tuple(token for token in tokens if token[0].isdigit())
    roles = _roles(tokens[1:]) & {"filled"}
    return Meaning(quantity, 0, roles, numbers, unit or parse_unit(column.unit), written, height)


def _interpret_column(column: Column) -> list[Meaning]:
    if known_words().get(fold(column.statistic)) == "other":
        return []
    meanings = list(interpret(column.label))
    if column.standard_name or column.long_name:
        meanings = _described(column, meanings)
    return [replace(meaning, unit=meaning.unit or parse_unit(column.unit)) for meaning in meanings]


def _described(column: Column, by_label: list[Meaning]) -> list[Meaning]:
    """A standard name overrules the label, but its qualifiers stand. A long name serves where both fail."""
    standard, long = interpret(column.standard_name), interpret(column.long_name)
    roles = _roles(_tokens(_prepare(column.label)[0]))
    filled = _roles(_tokens(fold(column.long_name).replace(" f ", " "))) & {"filled"}
    if not by_label and "other" in roles:
        return []
    if standard and not {meaning.quantity for meaning in standard} & {m.quantity for m in by_label}:
        kept = roles & {*FLAG_ROLES, "filled"} if len(column.label) > 1 else frozenset()
        height = _prepare(column.label)[1]
        by_label = [
            replace(m, rank=m.rank + 1, roles=m.roles | kept, written_height=height) for m in standard
        ]
    elif not by_label:
        by_label = [replace(m, rank=m.rank + 2) for m in long if not roles & set(FLAG_ROLES)]
    height = next((meaning.written_height for meaning in long), None)
    return [replace(m, roles=m.roles | filled, written_height=m.written_height or height) for m in by_label]


@lru_cache(maxsize=4096)
def interpret(label: str) -> tuple[Meaning, ...]:
    """The meanings of one name, whatever its letter case and punctuation."""
    if len(label) > LONGEST_LABEL:
        return ()
    text, height, unit = _prepare(label)
    tokens = _tokens(text)
    for start, end in _name_spans(tokens):
        names = known_names()["".join(tokens[start:end])]
        rest = [*tokens[:start], "", *tokens[end:]]
        roles = _roles(rest, {name.quantity for name in names})
        if "other" in roles:
            return ()
        numbers = tuple(token for token in rest if token[:1].isdigit())
        penalty = sum(PENALTIES.get(role, 0) for role in roles)
        if meanings := tuple(
            Meaning(name.quantity, name.rank + penalty, roles, numbers, unit, height)
            for name in names
            if not (name.alone and UNKNOWN in roles)
        ):
            return meanings
    return ()


def _prepare(label: str) -> tuple[str, WrittenHeight | None, Unit | None]:
    text = fold(label)
    for pattern, replacement in REWRITES:
        text = re.sub(pattern, replacement, text)
    text, height = take_height(text)
    text, unit = take_unit(text)
    return text, height, unit


def _tokens(text: str) -> list[str]:
    return [piece for token in TOKEN.findall(text) for piece in _unglue(token) or (token,)]


@lru_cache(maxsize=4096)
def _unglue(token: str, letter_allowed: bool = True) -> tuple[str, ...]:
    """Known pieces that make up a token such as windspeedavg; at most one is a single letter."""
    if token in known_names() or token in known_words():
        return (token,) if letter_allowed or len(token) > 1 else ()
    if len(token) < 4 and not token.startswith("qc"):
        return ()
    for cut in range(len(token) - 1, 0 if letter_allowed else 1, -1):
        head = token[:cut]
        known = head in known_names() or head in known_words()
        if known and (tail := _unglue(token[cut:], letter_allowed and cut > 1)):
            # Two-letter scraps spell too many ordinary words.
            return (head, *tail) if max(map(len, (head, *tail))) > 2 or head in ("ws", "wd", "qc") else ()
    return ()


def _spans(tokens: Sequence[str], known: Container[str]) -> Iterator[tuple[int, int]]:
    """The runs of tokens that spell something known and are not part of a longer such run."""
    reached = 0
    for start in range(len(tokens)):
        for end in range(min(len(tokens), start + 8), max(start, reached), -1):
            if all(tokens[start:end]) and "".join(tokens[start:end]) in known:
                reached = end
                yield start, end
                break


def _name_spans(tokens: Sequence[str]) -> list[tuple[int, int]]:
    """The names in a label, the most telling first."""

    def order(span: tuple[int, int]) -> tuple[bool, int, int]:
        text = "".join(tokens[span[0] : span[1]])
        name = known_names()[text][0]
        return name.alone, name.rank, -len(text)

    spans = sorted(_spans(tokens, known_names()), key=order)
    # A word that also qualifies, such as qc or min, is the name only where there is no other.
    proper = [(a, b) for a, b in spans if known_words().get("".join(tokens[a:b])) is None]
    return proper or spans


def _roles(tokens: Sequence[str], quantities: frozenset[str] | set[str] = frozenset()) -> frozenset[str]:
    """The roles of the words beside a name. Another name of the same quantity has none."""
    roles, left = set(), set(range(len(tokens)))
    for start, end in _spans(tokens, known_words()):
        roles.add(known_words()["".join(tokens[start:end])])
        left -= set(range(start, end))
    for token in (tokens[index] for index in left if tokens[index][:1].isalpha()):
        if not quantities & {name.quantity for name in known_names().get(token, ())}:
            roles.add(UNKNOWN)
    return frozenset(roles)
