"""Read a file of costs, however its numbers are written."""

import re
from dataclasses import dataclass, fields
from pathlib import Path

import yaml

from rmfs_gym import InputError
from rmfs_gym.errors import unknown
from rmfs_gym.formats.settings import parse
from rmfs_gym.formats.text import read_text

SIGNS = {"€": "EUR", "£": "GBP", "US$": "USD", "EURO": "EUR", "EUROS": "EUR"}
CURRENCY = r"[A-Z]{0,2}[$€£¥₹₩₽₺]|[A-Z]{3}|[Ee]uros?|eur|usd|gbp|chf|kr\.?|zł|Kč|Fr\."
WRITTEN = re.compile(
    rf"(?P<minus>[-\u2212(])? ?(?P<before>{CURRENCY})? ?(?P<late_minus>[-\u2212])?"
    r"(?P<digits>[.,]?\d[\d.,'\u2019\s]*?)(?P<cents>[.,][-\u2013]+)?(?P<power>[eE]\+?\d\d?)?"
    rf" ?(?P<after>{CURRENCY}|%)?\)?"
)
GROUPS = re.compile(r"[1-9]\d{0,2}(([.,'\u2019\s])\d{3})(\2\d{3})*|[1-9]\d?((,)\d\d)+,\d{3}")
"""Digits grouped in thousands (1,234,567), or as in India (12,34,567)."""
MOST = 1e12


@dataclass(frozen=True)
class Prices:
    """Each field but the last is a key of the file, and none has a default."""

    robot: float
    pod: float
    pick_station: float
    replenishment_station: float
    charger: float
    installation: float
    floor_m2_year: float
    labour_hour: float
    energy_kwh: float
    upkeep_share: float
    manual_cost_per_order: float
    working_days: float
    life_years: float
    currency: str = ""


KEYS = [field.name for field in fields(Prices)][:-1]
MEANINGS = {
    "robot": "Price of a robot",
    "pod": "Price of a pod",
    "pick_station": "Price of a pick station",
    "replenishment_station": "Price of a replenishment station",
    "charger": "Price of a charger",
    "installation": "Installation and software, once",
    "floor_m2_year": "Floor, per m² and year",
    "labour_hour": "Labour, per hour",
    "energy_kwh": "Energy, per kWh",
    "upkeep_share": "Upkeep per year, as a share of the equipment's price",
    "manual_cost_per_order": "Cost of manual picking today, per order",
    "working_days": "Working days per year",
    "life_years": "Years over which the investment is written off",
}
RANGES = {"upkeep_share": (0, 1), "working_days": (1, 366), "life_years": (0.1, 100)}
NO_MONEY = tuple(RANGES)


def read_prices(path: Path) -> Prices:
    texts, places = entries_in(path)
    if texts.pop("version", "1") != "1":
        raise InputError(f"{places['version']}: this release reads only version 1.")
    named = texts.pop("currency", "")
    if missing := [key for key in KEYS if not texts.get(key)]:
        raise InputError(
            f"{path} gives no value for {', '.join(missing)}. None is assumed, so add a line such "
            f"as '{missing[0]}: 0', with your own figure. See examples/costs.yaml."
        )
    written = {key: WRITTEN.fullmatch(text) for key, text in texts.items()}
    for key in (key for key, match in written.items() if not match):
        raise no_number(places[key], key, texts[key])
    matches = {key: match for key, match in written.items() if match}
    marks = {mark for match in matches.values() if (mark := decimal_mark_in(match))}
    values = {key: value_of(match, marks, places[key], key) for key, match in matches.items()}
    return Prices(**values, currency=currency_of(path, named, matches))


def entries_in(path: Path) -> tuple[dict[str, str], dict[str, str]]:
    """Each key's value as it is written, and the place where it stands."""
    root = parse(read_text(path, most_mb=1), path, yaml.compose)
    if not isinstance(root, yaml.MappingNode):
        raise InputError(f"{path} must hold lines such as 'robot: 30000'. See examples/costs.yaml.")
    texts, places, known = {}, {}, [*KEYS, "currency", "version"]
    for name, value in root.value:
        place, key = f"{path}, line {name.start_mark.line + 1}", f"{name.value!s:.60}"
        if key not in known:
            raise InputError(f"{place}: {unknown('key', key, known)}")
        if key in texts:
            raise InputError(f"{place}: '{key}' is given twice. Remove one.")
        if not isinstance(value, yaml.ScalarNode):
            raise InputError(f"{place}: {key} must be one number.")
        is_empty = value.tag.endswith(":null")
        texts[key], places[key] = "" if is_empty else " ".join(value.value.split())[:60], place
    return texts, places


def no_number(place: str, key: str, text: str) -> InputError:
    return InputError(f"{place}: {key} is '{text}', which is no number. Write only digits.")


def decimal_mark_in(match: re.Match[str]) -> str:
    """The decimal mark that this number shows its writer to use. Empty if it leaves that open."""
    digits = match["digits"]
    marks = re.findall("[.,]", digits)
    if match["cents"]:
        return match["cents"][0]
    if not marks or (GROUPS.fullmatch(digits) and len(marks) == 1 and not match["power"]):
        return ""
    return {".": ",", ",": "."}[marks[0]] if GROUPS.fullmatch(digits) and marks[1:] else marks[-1]


def value_of(match: re.Match[str], marks: set[str], place: str, key: str) -> float:
    """Parse and check a number. The whole file's decimal `marks` decide what `35,000` means."""
    text, digits, mark = match[0], match["digits"].strip(), decimal_mark_in(match)
    if not mark and (lone := re.findall("[.,]", digits)):
        if lone[0] in marks or not marks:
            raise InputError(
                f"{place}: {key} is '{text}', which could mean {digits.replace(lone[0], '')} or "
                f"{float(digits.replace(',', '.')):g}. Write one of those, or add the cents."
            )
        mark = next(iter(marks))
    whole, _, fraction = digits.partition(mark or ".")
    if not (whole.isdecimal() or GROUPS.fullmatch(whole) or not whole) or re.search(
        r"\D", fraction
    ):
        raise no_number(place, key, text)
    value = float(f"0{re.sub(r'[^0-9]', '', whole)}.{fraction}{match['power'] or ''}")
    if value and (match["minus"] or match["late_minus"]):
        raise InputError(f"{place}: {key} is negative: {text}. Give 0 or more.")
    sign = match["before"] or match["after"]
    if sign and (key != "upkeep_share" if sign == "%" else key in NO_MONEY):
        raise InputError(f"{place}: {key} cannot be given in {sign}. Write a plain number.")
    value, (low, high) = value / (100 if sign == "%" else 1), RANGES.get(key, (0, MOST))
    if not low <= value <= high:
        hint = " For 8%, write 0.08 or 8%." * (key == "upkeep_share")
        raise InputError(f"{place}: {key} must be from {low} to {high:,.0f}, not {text}.{hint}")
    return value


def currency_of(path: Path, named: str, matches: dict[str, re.Match[str]]) -> str:
    signs = (sign for match in matches.values() for sign in (match["before"], match["after"]))
    found = {SIGNS.get(own.upper(), own.upper()) for own in (named, *signs) if own and own != "%"}
    codes = {own for own in found if re.fullmatch("[A-Z]{3}", own)}
    # Many countries write $ or kr, so such a sign may stand beside the code that it means.
    is_clear = len(found) <= 1 or (
        len(found) == 2 and len(codes - {"EUR", "GBP"}) == len(codes) == 1
    )
    if not is_clear:
        raise InputError(
            f"{path} mixes the currencies {' and '.join(sorted(found)):.60}. Use only one."
        )
    return min(codes or found, default="")[:20]
