"""Which columns of a list of trips hold the origin, the destination and the amount.

The caller's keywords decide first, and then the headings. The columns that are left fill the open
roles in order. A reading that rests on a guess gets a warning, and a table that leaves a choice is
refused. The lists of words are kept for the calls that rely on them, and are not meant to grow.
"""

import re
import reprlib
from collections.abc import Iterable, Mapping, Sequence
from enum import IntEnum
from itertools import product
from numbers import Real
from typing import Any, NamedTuple

from .._common.tabular import counted
from .columns import gaps_of, to_column
from .frames import Frame, is_blank, is_saved_index

ORIGIN, DESTINATION, AMOUNT = ROLES = "origin", "destination", "amount"
ENDS = frozenset({ORIGIN, DESTINATION})

_WORDS = {
    ORIGIN: "origins?|orig|from|sources?|src|start|pickup",
    DESTINATION: "destinations?|dest|to|targets?|dst|end|dropoff",
    AMOUNT: "amounts?|flows?|trips|demands?|counts?|volumes?|weight|value",
}
# Words that add nothing to the name of an end, as in from_node_id.
_PLACE = "(?:id|node|zone|taz|station|stop|location|code|name)*"
# Last words that make a heading tell of something else, as in start_time.
_ASIDE = re.compile(
    "(?:date)?time|date|year|month|day|hour|duration|distance|length|cost|"
    "lat(?:itude)?|lon(?:gitude)?|lng"
)
_ROW_NUMBER = re.compile("(?:trip|row|record|object|f)?(?:id|index)|(?:trip|row)(?:no|number)")
# What stands for headings in a table that has none, such as a list of tuples.
POSITIONS = ["0", "1", "2"]
_MOST_LISTED = 8


class _Match(IntEnum):
    """How a heading names a role, from the plainest way to the most doubtful."""

    OWN_NAME = 0
    USUAL_WORD = 1
    IN_PART = 2


class _Claim(NamedTuple):
    role: str | None
    match: _Match = _Match.OWN_NAME


def find_columns(frame: Frame, keywords: Mapping[str, Any]) -> tuple[dict[str, int], str | None]:
    """Return the position of each role, and a warning if that rests on a guess.

    keywords has the heading that the caller gave for some roles. If no column has the amount, each
    row is one trip.
    """
    headings = frame.headings
    places = _stated_roles(headings, keywords)
    open_roles = [role for role in ROLES if role not in keywords]
    named = named_roles(headings, roles=open_roles, taken=places.values())
    places |= named
    open_roles = [role for role in open_roles if role not in named]
    spare = [at for at in range(len(headings)) if at not in places.values()]
    if sum(map(is_saved_index, headings)) == 1:  # Two such columns may be the ends.
        spare = [at for at in spare if not is_saved_index(headings[at])]
    by_position = _roles_by_position(headings, spare, open_roles)
    places |= by_position

    unused = [at for at in spare if at not in by_position.values()]
    guess = _guess_from_part(frame, named, unused)
    if AMOUNT in by_position and not _is_untitled(headings[places[AMOUNT]]):
        guess = f"the column {headings[places[AMOUNT]]!r} of trips is taken for the amount"
        guess += ", as no other is left"
    if guess is None:
        return places, None
    call = ", ".join(
        f"{role}={headings[places[role]]!r}" if role in places else f"{role}=1" for role in ROLES
    )
    return places, (
        f"{guess}; to say so, pass {call}; or name other columns, or pass amount=1 to make each "
        "row one trip"
    )


def named_roles(
    headings: Sequence[Any],
    beside: Sequence[Any] = (),
    *,
    roles: Iterable[str] = ROLES,
    taken: Iterable[int] = (),
) -> dict[str, int]:
    """Return the positions of the roles that headings name. The plainest heading for a role wins.

    beside has the table's other headings, and taken the positions that have a role already.
    """
    # A lone d may as well be a demand, so o and d count only where both ends are named.
    initials = names_both_ends([*headings, *beside])
    claims = {at: _claim(heading, initials=initials) for at, heading in enumerate(headings)}
    for at in taken:
        del claims[at]
    places: dict[str, int] = {}
    for role in roles:
        plainest = min((claim for claim in claims.values() if claim.role == role), default=None)
        found = [at for at, claim in claims.items() if claim == plainest]
        if len(found) > 1:
            raise _unsettled(headings, found, [role])
        if found:
            places[role] = found[0]
    return places


def role_of(heading: Any) -> str | None:
    return _claim(heading).role


def names_a_place(heading: Any) -> bool:
    whole = "".join(_words(heading))
    return role_of(heading) in ENDS or (
        whole not in ("", "id") and bool(re.fullmatch(_PLACE, whole))
    )


def names_both_ends(headings: Iterable[Any]) -> bool:
    return set(map(role_of, headings)) >= ENDS


def numbers_rows(headings: Sequence[Any], at: int) -> bool:
    """Tell it by the heading, or as the one unnamed column that to_csv writes first."""
    if is_blank(headings[at]):
        return at == 0 and not any(map(is_blank, headings[1:2]))
    return _ROW_NUMBER.fullmatch("".join(_words(headings[at]))) is not None


def means_one_trip(amount: Any) -> bool:
    """Tell whether the keyword is amount=1."""
    return isinstance(amount, Real) and amount == 1


def listed(headings: Iterable[Any]) -> str:
    names = list(map(reprlib.repr, headings))
    if len(names) > _MOST_LISTED:
        names[_MOST_LISTED - 1 :] = [f"{len(names) - _MOST_LISTED + 1:,} more"]
    return _joined(names)


def _stated_roles(headings: Sequence[Any], keywords: Mapping[str, Any]) -> dict[str, int]:
    """Return the positions of the columns that the caller named."""
    places: dict[str, int] = {}
    for role, heading in keywords.items():
        if role == AMOUNT and means_one_trip(heading):
            continue
        found = [at for at, each in enumerate(headings) if each == heading]
        if len(found) != 1:
            fault = "several columns of that name" if found else "no such column"
            advice = _misread(headings) or f"its columns are {listed(headings)}"
            raise ValueError(f"{role} is {heading!r}, but trips has {fault}; {advice}")
        for other, place in places.items():
            if place == found[0]:
                raise ValueError(f"{other} and {role} both name the column {heading!r}")
        places[role] = found[0]
    if means_one_trip(keywords.get(AMOUNT)) and len(headings) > len(ENDS):
        unused = [each for at, each in enumerate(headings) if at not in places.values()]
        if places.keys() >= ENDS and 1 in unused:
            raise ValueError(
                "amount=1 could mean the column 1 of trips, or that each row is one trip; give the "
                "columns names"
            )
    return places


def _roles_by_position(
    headings: Sequence[Any], spare: list[int], roles: list[str]
) -> dict[str, int]:
    """Fill the open roles in order from the spare columns, or refuse if those leave a choice."""
    width = len(spare) + len(ROLES) - len(roles)
    if ENDS.isdisjoint(roles):
        spare = [at for at in spare if not (numbers_rows(headings, at) or _is_id(headings[at]))]
        if not (roles and spare):
            return {}
    elif AMOUNT not in roles and len(spare) == len(roles):
        # melt leaves the origins under a bare heading, but a trip_id is never an end.
        spare = [
            at for at in spare if not (_is_id(headings[at]) and "trip" in _words(headings[at]))
        ]
    else:
        spare = [at for at in spare if not numbers_rows(headings, at)]
        if width == len(ENDS) and AMOUNT in roles:
            roles = [role for role in roles if role != AMOUNT]
    fits = len(spare) == len(roles) and not (AMOUNT in roles and _is_id(headings[spare[-1]]))
    if not fits or _is_title(headings):
        raise _unsettled(headings, spare, roles)
    return dict(zip(roles, spare, strict=True))


def _guess_from_part(frame: Frame, named: Mapping[str, int], unused: list[int]) -> str | None:
    """Describe a column that won a role by a part of its heading, over other columns of numbers."""
    headings = frame.headings
    for role in reversed(ROLES):
        if role not in named or _claim(headings[named[role]]).match != _Match.IN_PART:
            continue
        if role in ENDS and not _holds_numbers(frame.column(named[role])):
            continue
        rivals = [
            headings[at]
            for at in unused
            if not numbers_rows(headings, at)
            and not (role == AMOUNT and _is_id(headings[at]))
            and _holds_numbers(frame.column(at))
        ]
        if rivals:
            return (
                f"the column {headings[named[role]]!r} of trips is taken for the {role} by a part "
                f"of its heading, rather than {listed(rivals)}"
            )
    return None


def _holds_numbers(values: Any) -> bool:
    """A column of objects or text is judged by its first value."""
    column = to_column(values, "a column")
    if column.dtype.kind not in "OUT":
        return column.dtype.kind in "iuf"
    first = column[~gaps_of(values)][:1].tolist()
    try:
        return bool(list(map(float, first)))
    except (TypeError, ValueError):
        return False


def _is_untitled(heading: Any) -> bool:
    """Without a heading, a column is read in the documented order, which is no guess."""
    return is_blank(heading) or str(heading) in POSITIONS


def _is_id(heading: Any) -> bool:
    words = _words(heading)
    return words[-1:] == ["id"] or _ROW_NUMBER.fullmatch("".join(words)) is not None


def _joined(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def _words(heading: Any) -> list[str]:
    """Split fromNodeID, From Node ID and from_node_id alike."""
    return re.findall(r"[^\W\d_]+|\d+", re.sub("(?<=[a-z])(?=[A-Z])", " ", str(heading)).lower())


def _claim(heading: Any, *, initials: bool = True) -> _Claim:
    """Return the role that a heading names, and how. With initials, o and d name the ends."""
    words = _words(heading)
    whole = "".join(words)
    if whole in ROLES:
        return _Claim(whole, _Match.OWN_NAME)
    usual = _WORDS | {role: f"{_WORDS[role]}|{role[0]}" for role in ENDS if initials}
    for role, pattern in usual.items():
        if re.fullmatch(f"{_PLACE}(?:{pattern}){_PLACE}" if role in ENDS else pattern, whole):
            return _Claim(role, _Match.USUAL_WORD)
    if words and ("per" in words or not _ASIDE.fullmatch(words[-1])):
        for word, role in product((words[0], words[-1]), ROLES):
            if re.fullmatch(usual[role], word) and not (role == AMOUNT and _is_id(heading)):
                return _Claim(role, _Match.IN_PART)
    return _Claim(None)


def _is_title(headings: Sequence[Any]) -> bool:
    """Spreadsheets pad a line with one cell to the width of the table."""
    return len(headings) > 2 and not is_blank(headings[0]) and all(map(is_blank, headings[1:]))


def _unsettled(headings: Sequence[Any], spare: list[int], roles: list[str]) -> ValueError:
    advice = f"name the columns with {_joined([f'{role}=' for role in roles])}"
    if AMOUNT in roles:
        advice += ", or pass amount=1 to make each row one trip"
    if len(roles) == 1 < len(spare):
        fault = f"of which {listed(headings[at] for at in spare)} could each be the {roles[0]}"
    else:
        fault = f"{listed(headings)}, whose headings do not tell the {_joined(roles)}"
    return ValueError(
        f"trips has {counted(len(headings), 'column')}, {fault}; {_misread(headings) or advice}"
    )


def _misread(headings: Sequence[Any]) -> str | None:
    """Return advice if the headings show that a file was read wrongly."""
    if len(headings) == 1 and re.search("[,;\t|]", str(headings[0])):
        return "read the file with its own separator"
    if _is_title(headings):
        return "if the file has a title, skip the lines above its headings"
    return None
