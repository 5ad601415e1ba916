"""What a question's wording asks for, or gives. In doubt it is left for the user to say."""

from __future__ import annotations

import html
import re
from contextlib import suppress
from dataclasses import replace

from kincheck.formats.cells import split_header
from kincheck.formats.expressions import read_asked, scope_of
from kincheck.formats.headers import Column
from kincheck.formats.likeness import is_value
from kincheck.formats.names import find_name, plain_name, symbol_key
from kincheck.formats.numbers import as_printed
from kincheck.formats.questions import Question
from kincheck.formats.units import is_unit, unit_of
from kincheck.model.errors import InputError
from kincheck.model.formula.values import Planar
from kincheck.model.problem import Problem
from kincheck.model.quantities import SUFFIXES

LONGEST_QUESTION = 2000
# 3. or (b) or Q3: or Canvas's 12345: before the words. In "90 - θ4" the number is an angle.
_NUMBERING = re.compile(
    r"(?i)^(?:q(?:uestion)? ?\d+[a-z]?\b[.):]?(?: -)?"
    r"|\(?(?:\d+[a-z]?|[a-h])[.):](?= )|[1-8]?\d -) ?"
)
_TAG = re.compile(r"</?(?:sub|sup|b|i|em|strong|span)\b[^<>]*>|(</?(?:p|br|div)\b[^<>]*>)")
# As "θ2 = 40°" is: it says what is given, and asks for nothing.
_STATEMENT = re.compile(
    r"([^\s=]+) ?(?:=| is) ?([-+]?\.?\d(?:[.,]?\d)*)(?: ?([^\s,;?()]*[^\s,;.?()]))?"
)
_UNIT = re.compile(r"[(\[](?:in )?([^()\[\],;]+)(?:[,;][^()\[\]]*)?[)\]]|\bin ([^\s,;?()]+)")
_OPERATORS = ("+", "*", "/", "^")
# With one of these, what is asked for is not the quantity that is named.
_ALTERS = re.compile(
    r"(?i)\b(?:max|maximum|min|minimum|greatest|largest|least|smallest|peak|range|magnitude"
    r"|absolute|component|ratio|derivative|rate|change|relative|difference|supplement|other"
    r"|direction|sense|sign|explain|describe|why|upload|confident|sure)\b"
)
_ORDERS = ("position|displacement|angle", "velocity|speed", "acceleration", "jerk", "snap")
# The only words that stand beside a given's name. "Speed of the rocker" gives no rocker.
_OF_A_SIZE = (
    r"your|my|the|of|given|assigned|value|length|size|radius|link|used|what|is|enter|[rl]_?\d"
)
_OF_AN_INPUT = _OF_A_SIZE + "|input|crank|angular|" + "|".join(_ORDERS)
_IN_WORDS = {
    "transmission angle": "transmission_angle",
    "time ratio": "time_ratio",
}


class Meanings:
    """Of headers, for one problem. A given's `key` is its place in the file, as input.theta2 is."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.scope = problem, scope_of(problem)

    def told(self, header: str, wording: str, meaning: str) -> Column:
        """A column whose meaning the user gave, perhaps with a unit."""
        name, unit = split_header(meaning)
        if unit and not (is_unit(unit) or unit == "%" or "/" in unit):
            name, unit = meaning, ""
        unit = unit or _unit_in(_as_text(wording))
        if key := self._given(name):
            return Column(header, "given", key, unit)
        return self._fitting(Column(header, "answer", name, unit))

    def mentioned(self, header: str, wording: str) -> Column | None:
        """None if it mentions no quantity. An error says why a mention is not enough."""
        text = _as_text(wording)
        unit = _unit_in(text)
        # In "Time taken (s)" the letter is seconds, and no slider.
        text = _UNIT.sub(lambda x: "" if x[1] == "s" or _unit_in(x[0]) else x[0], text)
        column = self._named_in(header, _STATEMENT.sub(" ", text).strip(" ?:=,.*"), unit)
        if column and column.role == "answer":
            self._refuse_another_problem(text)
        return column

    def _named_in(self, header: str, text: str, unit: str) -> Column | None:
        if key := self._given(text):
            return Column(header, "given", key, unit)
        if self._is_formula(text):
            return self._fitting(Column(header, "answer", _key(text), unit))
        words = _words(text)
        asked = [x for x in words if x not in ("a", "A", "I") and self._is_formula(x)]
        if not asked:
            return self._given_among(header, words, unit)
        if len({read_asked(word, self.scope) for word in asked}) > 1:
            raise InputError(f"it mentions {' and '.join(dict.fromkeys(map(_key, asked)))}")
        column = self._fitting(Column(header, "answer", _key(asked[0]), unit))
        clauses = (own for own in re.split(r"[.?;] ", text) if asked[0] in _words(own))
        self._refuse_altered(column, " ".join(clauses))
        return column

    def _refuse_another_problem(self, text: str) -> None:
        """A question may state a size, an input or an assembly that is not the problem's."""
        problem = self.problem
        for word in re.findall(r"\b(?:open|crossed)\b", text.lower()):
            if word not in problem.assembly:
                raise InputError(f"it asks for the {word} assembly, and the problem does not")
        for name, number, unit in _STATEMENT.findall(text):
            if (key := self._given(name.lstrip("("))) and problem.retyped:
                stated = f"{number} {unit if is_unit(unit) else ''}".strip()
                other = problem.retyped({key: stated})
                if (other.mechanism, other.inputs) != (problem.mechanism, problem.inputs):
                    raise InputError(f"it gives {name} as {stated}, and the problem does not")

    def _given(self, name: str) -> str:
        for symbol in self.problem.symbols:
            if symbol_key(symbol.name) == symbol_key(name):
                is_number = is_value(symbol.text)
                return f"symbols.{symbol.name}" if is_number else self._size(symbol.text)
        if rate := find_name(
            name, [x + suffix for x in self.problem.drivers for suffix in SUFFIXES]
        ):
            return f"input.{rate}"
        return self._size(name)

    def _size(self, name: str) -> str:
        if size := find_name(name, [*self.problem.mechanism.sizes, "assembly"]):
            return f"mechanism.{size}"
        places = (f"mechanism.vectors.{name}.length", f"points.{name}", f"mechanism.{name}")
        return next((own.key for own in self.problem.givens if own.key in places), "")

    def _given_among(self, header: str, words: list[str], unit: str) -> Column | None:
        keys = {word: key for word in words if (key := self._given(word))}
        inputs = {word: key for word, key in keys.items() if key.startswith("input.")}
        named, usual = (inputs, _OF_AN_INPUT) if inputs else (keys, _OF_A_SIZE)
        others = (word for word in words if word not in named)
        if len(set(named.values())) == 1 and all(re.fullmatch(usual, x, re.I) for x in others):
            return Column(header, "given", next(iter(named.values())), unit)
        return None

    def _is_formula(self, text: str) -> bool:
        """Of something that moves. Words side by side are no product, and rad/s is no quotient."""
        if not text or self._given(text) or (is_unit(text) and not self.scope.declares(text)):
            return False
        if re.search(r"\w [\w(]|\w'", text) and not re.search(r" at (?:max|min)\(", text):
            return False
        with suppress(InputError):
            asked = read_asked(text, self.scope)
            if isinstance(asked, Planar):
                return "(" in text
            return bool(asked.sources) or self.scope.is_symbol(text)
        return False

    def _fitting(self, column: Column) -> Column:
        lead = Question(column, self.scope).blank.expression.lead
        if lead.measure == "class":
            return replace(column, unit="")
        unit_of(column.unit, lead.dimension, self.scope.unit)
        return column

    def _refuse_altered(self, column: Column, clause: str) -> None:
        expression = Question(column, self.scope).blank.expression
        lead, words = expression.lead, _words(clause)
        altering = [word for word in words if word in _OPERATORS or _ALTERS.fullmatch(word)]
        for before, after in re.findall(r"(\S+) - (\S+)", " ".join(words)):
            if is_value(before) or is_value(after) or self._given(after):
                altering.append("-")
        orders = {
            k: x for k, own in enumerate(_ORDERS) for x in words if re.fullmatch(own, x.lower())
        }
        if lead.order not in orders and not column.unit:
            altering += orders.values()
        is_qualified = lead.needs_whole_motion or lead.formula or expression.magnitude
        if altering and not is_qualified:
            raise InputError(
                f'with "{altering[0]}" it may ask for something other than {column.key}'
            )


def _as_text(wording: str) -> str:
    """Without numbering or markup, and with a name that is written in parts made one word."""
    text = _TAG.sub(lambda tag: " " if tag[1] else "", wording[:LONGEST_QUESTION])
    text = re.sub(r"\\(?=theta|omega|alpha|phi)|(?<=_)\{(\w+)\}", r"\1", html.unescape(text))
    text = _NUMBERING.sub("", _NUMBERING.sub("", as_printed(text)))
    text = re.sub(r"(?i)\b(theta|omega|alpha|[θωα])[ _](?=\d\b)", r"\1", text)
    for words, name in _IN_WORDS.items():
        text = re.sub(words, name, text, flags=re.IGNORECASE)
    return text


def _unit_in(text: str) -> str:
    """The last that stands in brackets or after "in". Any in a statement is that value's own."""
    found = (x[1] or x[2].rstrip(".:") for x in _UNIT.finditer(_STATEMENT.sub(" ", text)))
    units = [own for own in (*found, split_header(text)[1]) if own != "s" and is_unit(own)]
    return units[-1] if units else ""


def _words(text: str) -> list[str]:
    """Without the stops and the brackets round each, but vel(P) keeps its own."""
    words = (word.strip(',.;:?!"[]=') for word in text.split())
    bare = (x if re.search(r"\w\(.*\)", x) else x.strip("(),.") for x in words)
    return list(filter(None, bare))


def _key(text: str) -> str:
    """θ3 as theta3, in a formula too."""
    return " ".join(map(plain_name, text.split()))
