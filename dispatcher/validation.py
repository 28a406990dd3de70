"""Pydantic's validation errors in plain words, and the field types that several inputs share."""

import reprlib
from collections.abc import Iterable
from difflib import get_close_matches
from unicodedata import normalize

from pydantic import BeforeValidator, ValidationError
from pydantic_core import ErrorDetails

_REQUIREMENTS = {
    "greater_than": "must be more than {gt}",
    "greater_than_equal": "must be at least {ge}",
    "less_than": "must be less than {lt}",
    "less_than_equal": "must be at most {le}",
    "finite_number": "must be a finite number",
    "int_type": "must be a whole number",
    "int_parsing": "must be a whole number",
    "int_parsing_size": "must be a smaller number",
    "int_from_float": "must be a whole number",
    "float_type": "must be a number",
    "float_parsing": "must be a number",
    "bool_type": "must be true or false",
    "bool_parsing": "must be true or false",
    "string_type": "must be text",
    "string_unicode": "must be valid text",
    "string_too_long": "must have at most {max_length} characters",
    "literal_error": "must be {expected}",
    "tuple_type": "must be a list",
    "list_type": "must be a list",
    "dict_type": "must hold keys and values",
    "model_type": "must hold keys and values",
    "model_attributes_type": "must hold keys and values",
}
_FINDINGS = {
    "missing": "is missing",
    "extra_forbidden": "is an unknown key",
    "string_too_short": "cannot be empty",
    "too_short": "cannot be empty",
    "too_long": "has {actual_length} entries, and the limit is {max_length}",
    "value_error": "{error}",
}

_WITHOUT_JOINERS = dict.fromkeys(map(ord, "\N{ZERO WIDTH JOINER}\N{ZERO WIDTH NON-JOINER}"))
_LONGEST_LABEL = 1_000  # a longer one is refused anyway, and composing its accents could take long

_brief = reprlib.Repr()
_brief.maxstring = _brief.maxother = 60
_brief.maxlevel = 1


def quote(value: object) -> str:
    """A value as a message shows it: short, on one line, with control characters spelled out."""
    return _brief.repr(value)


def describe(error: ValidationError) -> list[str]:
    """One line for each finding, such as `bags: must be at least 0, not -3`."""
    return [
        f"{'.'.join(map(str, finding['loc']))}: {cause_of(finding)}".removeprefix(": ") for finding in error.errors()
    ]


def cause_of(finding: ErrorDetails) -> str:
    kind, context = finding["type"], finding.get("ctx", {})
    if kind.startswith("union_tag"):
        field = context["discriminator"].strip("'")
        if "tag" not in context:
            return f"{field}: is missing"
        return f"{field}: must be one of {context['expected_tags']}, not {quote(context['tag'])}"
    if kind in _REQUIREMENTS:
        return f"{_REQUIREMENTS[kind].format(**context)}, not {quote(finding['input'])}"
    if kind in _FINDINGS:
        return _FINDINGS[kind].format(**context)
    return finding["msg"][:200]


def suggest(word: str, choices: Iterable[str]) -> str:
    """A clause to append that names the nearest choice, or nothing if none is near."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    nearest = get_close_matches(word.lower()[:100], by_lower_case, n=1)
    return f"; did you mean {by_lower_case[nearest[0]]!r}?" if nearest else ""


def _refuse_bool(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError(f"must be a number, not {str(value).lower()}")
    return value


def _as_label(value: object) -> object:
    if type(value) is int:
        return str(value)
    if not isinstance(value, str):
        return value
    text = normalize("NFC", " ".join(value.split())) if len(value) <= _LONGEST_LABEL else value
    if not text.translate(_WITHOUT_JOINERS).isprintable():
        raise ValueError(f"cannot contain control characters, as {quote(value)} does")
    return text


NUMERIC = BeforeValidator(_refuse_bool)
"""Pydantic would otherwise read `true` as 1."""
WORD = BeforeValidator(lambda value: value.strip().lower() if isinstance(value, str) else value)
"""One of a few fixed words, in any letter case."""
LABEL = BeforeValidator(_as_label)
"""One printable line. A whole number counts, since carousels and stands are often numbered."""
