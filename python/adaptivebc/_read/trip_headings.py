"""Which columns of a list of trips hold the origin, the destination and the amount.

Headings decide. The columns that no heading claims fill the open roles in order, and a table that
leaves a choice is refused.
"""

import re
import reprlib
from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any

from .._common.tabular import counted
from .._common.warnings import warn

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
# As pandas and polars head a column whose heading is empty.
_BLANK = re.compile(r"\s*|Unnamed: [\d.]+|_duplicated_\d+|None")
_MOST_LISTED = 8


def find_columns(headings: Sequence[Any]) -> dict[str, int]:
    """Return the position of each role. Without an amount, each row is one trip."""
    places = named_roles(headings)
    spare = [at for at in range(len(headings)) if at not in places.values()]
    roles = [role for role in ROLES if role not in places]
    if places.keys() >= ENDS:
        spare = [at for at in spare if not (numbers_rows(headings, at) or _is_id(headings[at]))]
        if not (roles and spare):
            return places
    elif AMOUNT in places and len(spare) == len(roles):
        # melt leaves the origins under a bare heading, but a trip_id is never an end.
        spare = [
            at for at in spare if not (_is_id(headings[at]) and "trip" in _words(headings[at]))
        ]
    else:
        spare = [at for at in spare if not numbers_rows(headings, at)]
        if len(headings) == len(ENDS) and AMOUNT in roles:
            roles.remove(AMOUNT)
    fits = len(spare) == len(roles) and not (AMOUNT in roles and _is_id(headings[spare[-1]]))
    if not fits or _is_title(headings):
        raise _unsettled(headings, spare, roles)
    places.update(zip(roles, spare, strict=True))
    if AMOUNT in roles and (spare[-1] < max(places.values()) or _is_aside(headings[spare[-1]])):
        warn(
            f"the column {headings[spare[-1]]!r} of trips is taken for the amount, as no other is "
            "left; head it 'amount' if that is meant, or else leave it out"
        )
    return places


def named_roles(headings: Sequence[Any], beside: Sequence[Any] = ()) -> dict[str, int]:
    """The positions of the roles that headings name. The plainest heading for a role wins."""
    # A lone d may as well be a demand, so o and d count only where both ends are named.
    initials = names_both_ends([*headings, *beside])
    claims = [_claim(heading, initials=initials) for heading in headings]
    places: dict[str, int] = {}
    for role in ROLES:
        plainest = min((claim for claim in claims if claim[0] == role), default=None)
        found = [at for at, claim in enumerate(claims) if claim == plainest]
        if len(found) > 1:
            raise _unsettled(headings, found, [role])
        if found:
            places[role] = found[0]
    return places


def role_of(heading: Any) -> str | None:
    return _claim(heading)[0]


def names_a_place(heading: Any) -> bool:
    whole = "".join(_words(heading))
    return role_of(heading) in ENDS or (
        whole not in ("", "id") and bool(re.fullmatch(_PLACE, whole))
    )


def names_both_ends(headings: Iterable[Any]) -> bool:
    return set(map(role_of, headings)) >= ENDS


def numbers_rows(headings: Sequence[Any], at: int) -> bool:
    """By its heading, or as the one unnamed column that to_csv writes first."""
    if is_blank(headings[at]):
        return at == 0 and not any(map(is_blank, headings[1:2]))
    return _ROW_NUMBER.fullmatch("".join(_words(headings[at]))) is not None


def _is_id(heading: Any) -> bool:
    words = _words(heading)
    return words[-1:] == ["id"] or _ROW_NUMBER.fullmatch("".join(words)) is not None


def is_blank(heading: Any) -> bool:
    return _BLANK.fullmatch(str(heading)) is not None


def listed(headings: Iterable[Any]) -> str:
    names = list(map(reprlib.repr, headings))
    if len(names) > _MOST_LISTED:
        names[_MOST_LISTED - 1 :] = [f"{len(names) - _MOST_LISTED + 1:,} more"]
    return _joined(names)


def _joined(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def _words(heading: Any) -> list[str]:
    """Of fromNodeID, From Node ID and from_node_id alike."""
    return re.findall(r"[^\W\d_]+|\d+", re.sub("(?<=[a-z])(?=[A-Z])", " ", str(heading)).lower())


def _claim(heading: Any, *, initials: bool = True) -> tuple[str | None, int]:
    """The role that it names, and how: 0 by the role's own name, 1 by a usual one, 2 in part."""
    words = _words(heading)
    whole = "".join(words)
    if whole in ROLES:
        return whole, 0
    usual = _WORDS | {role: f"{_WORDS[role]}|{role[0]}" for role in ENDS if initials}
    for role, pattern in usual.items():
        if re.fullmatch(f"{_PLACE}(?:{pattern}){_PLACE}" if role in ENDS else pattern, whole):
            return role, 1
    if words and not _is_aside(heading):
        for word, role in product((words[0], words[-1]), ROLES):
            if re.fullmatch(usual[role], word) and not (role == AMOUNT and _is_id(heading)):
                return role, 2
    return None, 0


def _is_aside(heading: Any) -> bool:
    words = _words(heading)
    return "per" not in words and any(map(_ASIDE.fullmatch, words[-1:]))


def _is_title(headings: Sequence[Any]) -> bool:
    """Spreadsheets pad a line with one cell to the width of the table."""
    return len(headings) > 2 and not is_blank(headings[0]) and all(map(is_blank, headings[1:]))


def _unsettled(headings: Sequence[Any], spare: list[int], roles: list[str]) -> ValueError:
    advice = "head the columns 'origin', 'destination' and 'amount'"
    if len(roles) == 1 < len(spare):
        fault = f"of which {listed(headings[at] for at in spare)} could each be the {roles[0]}"
        advice = f"head just one of them {roles[0]!r}"
        if roles == [AMOUNT]:
            advice += ", or leave them out to count each row as one trip"
    else:
        fault = f"{listed(headings)}, whose headings do not tell the {_joined(roles)}"
        if len(headings) == 1 and re.search("[,;\t|]", str(headings[0])):
            advice = "read the file with its own separator"
        elif _is_title(headings):
            advice = "if the file has a title, skip the lines above its headings"
    return ValueError(f"trips has {counted(len(headings), 'column')}, {fault}; {advice}")
