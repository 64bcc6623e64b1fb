"""Units of weight, volume and length, as a header, a cell or a column of its own names them."""

import functools
import re
import unicodedata
from typing import NamedTuple

from sbsrs.errors import InputError


class Measure(NamedTuple):
    """`sizes` gives each unit in the `standard` one, in which the site's `setting` then counts."""

    name: str
    standard: str
    setting: str
    sizes: dict[str, float]


def _sizes(names: dict[float, str]) -> dict[str, float]:
    return {name: size for size, own in names.items() for name in own.split()}


_INCH, _POUND = 25.4, 0.45359237  # in mm and in kg, both by definition
_WEIGHTS = {
    1: "kg kgs kgm kilo kilos kilogram kilograms kilogramm kilogramme kilogrammes kilogramos 千克 公斤 кг",
    1e-3: "g gr grm gm gms gram grams gramm gramme grammes grammi gramos gramas gramy 克 г",
    1e-6: "mg mgm",
    1e3: "t to tne tonne tonnes tonnen 吨",
    _POUND: "lb lbs lbr pound pounds libras 磅",
    _POUND / 16: "oz onz ounce ounces",
}
_VOLUMES = {
    1: "l lt ltr liter liters litre litres litro litros litri litry dm3 cdm cd3 dmq 升 л",
    1e-2: "cl",
    1e-3: "ml mlt cm3 ccm cc cmq 毫升 立方厘米",
    1e-6: "mm3 mmq",
    1e3: "m3 cbm mtq 立方米 立方",
    _INCH**3 / 1e6: "in3 inch3 inches3 inq cui",
    (12 * _INCH) ** 3 / 1e6: "ft3 feet3 foot3 cft cbf cuf ftq",
}
_LENGTHS = {
    1: "mm mmt millimeter millimeters millimetre millimetres 毫米 мм",
    10: "cm cms cmt centimeter centimeters centimetre centimetres zentimeter 厘米 公分 см",
    100: "dm",
    1e3: "m mtr meter meters metre metres metros metri 米 м",
    _INCH: "in inh inch inches zoll pulgadas pouces 英寸",
    12 * _INCH: "ft fot foot feet",
}
WEIGHT = Measure("weight", "kg", "tote_weight", _sizes(_WEIGHTS))
VOLUME = Measure("volume", "litres", "tote_volume", _sizes(_VOLUMES))
LENGTH = Measure("length", "mm", "tote_size", _sizes(_LENGTHS))
MEASURES = {"unit_weight": WEIGHT, "unit_volume": VOLUME} | dict.fromkeys(
    ("unit_length", "unit_width", "unit_height"), LENGTH
)
# Words that a header may have beside the measure, and that leave it the figure of one unit.
QUALIFIERS = frozenset(
    """gross brutto brut bruto lordo net netto neto liquido unit item product article artikel variant sku package
    packed shipping per each ea piece pc pcs je pro stuck stk st por unidad unitario par unite unitaire birim value
    approx avg in en em w base basis basic single smallest primary selling sales consumer uom of measure einheit
    basiseinheit basismengeneinheit bme me verkaufseinheit stock stocking keeping inventory de di unita optional
    基本单位""".split()  # noqa: SIM905
)
_NOT_READ = re.compile(r"gal(lons?)?|floz|tons?|stones?|yd3?|qt|[cm]?m2|\d+")  # ambiguous, or not for one unit
_CUBIC = re.compile(r"\b(?:cubic|cu)[ .]*(?:(in|ft|feet|foot|[cdm]m|m(?!i))|(c|d|m)(?:enti|eci|illi)m)[a-z]*")
_BRACKETS = re.compile(r"(?<=\S)\s*[(\[（](.*?)[)\]）]")


@functools.lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    """Without case and accents. `WeightKg` is two words, and `cu. ft` is `ft3`."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text[:200]).replace("^", "").replace('"', " inch ")
    text = "".join(sign for sign in unicodedata.normalize("NFKD", text) if not unicodedata.combining(sign)).casefold()
    text = _CUBIC.sub(lambda unit: f"{unit[1] or unit[2] + 'm'}3", text.replace("_", " "))
    return tuple(re.findall(r"[^\W_]+", re.sub(r"\bfl\W*oz", "floz", text)))


def size_of(text: str, measure: Measure) -> float | None:
    """The unit that a cell names, in the standard one."""
    return measure.sizes.get(unit_among(words_of(text), measure))


def unit_among(words: tuple[str, ...], measure: Measure) -> str:
    """The last counts, since the `in` of `Length in cm` is no inch."""
    return next((word for word in reversed(words) if word in measure.sizes), "")


def is_unit(word: str) -> bool:
    return any(word in measure.sizes for measure in (WEIGHT, VOLUME, LENGTH)) or bool(_NOT_READ.fullmatch(word))


def header_unit(name: str, measure: Measure, label: str) -> str:
    """The unit in a column's name, if any. What looks like one but is not known is refused."""
    words = words_of(name)
    unit = unit_among(words, measure) if len(name) > 1 else ""  # L alone is a length
    bracketed = [word for part in _BRACKETS.findall(name) for word in words_of(part)]
    odd = [word for word in words[1:] if word not in measure.sizes and is_unit(word)] + ([] if unit else bracketed)
    if odd := [word for word in odd if word not in QUALIFIERS and not re.fullmatch(r"[a-z]", word)]:
        raise InputError(
            f"{label}: which unit is the column {name} in? '{odd[0]}' is not a known unit of {measure.name}. Give the "
            f"figures of one unit in {measure.standard}, or take that word out of the header if they are in the unit "
            f"of {measure.setting}."
        )
    return unit
