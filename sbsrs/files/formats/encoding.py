"""Telling how a text file is encoded."""

import codecs
import re

import charset_normalizer

from sbsrs.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WESTERN = ("cp1252", "mac_roman", "cp850", "cp1250")
_OTHERS = ["gb18030", "big5", "cp932", "cp949", "cp1251", "cp1253", "cp1252"]
_USUAL_SIGNS = set("äöüßéèêëàâçîïôùûáíóúñãõåæøœÄÖÜÉÈÊÀÂÇÁÍÓÚÑÃÕÅÆØºª°€£\xa0")
# A language's code page, its letters, and spellings that Western text does not turn into under that code page.
_EASTERN = {
    "Turkish": ("cp1254", "çğıöşüâîûİ", "[a-zçöü][ışğ]|İ[A-Za-zŞĞÇ]|[A-Z][ŞĞ]|[Şşı][a-zğş]"),
    "Polish": (
        "cp1250",
        "ąćęłńóśźż",
        "ł[aeouyąęó][a-zż]|[aeiouyó]ł|[a-z]ą|[a-z]ż[a-z]|Ł[óoayąÓOAYĄ]|Ś[clmnprwĆ]|ś[ćc]|ię|ę[dkb]|[A-ZÓ][ĄŻŁ][A-Z]",
    ),
    "Czech and Slovak": (
        "cp1250",
        "áäčďéěíĺľňóôŕřšťúůýž",
        "ř[íiáě]|[Pp]ře|[a-z]ý|[dtnvmbp]ě[a-z]|čn?[íá]|če[rn]|[žš]í|žs|[a-z][ůľ][a-zž]|[A-Z]Ý|[ŘČ][ÍÁí]",
    ),
    "Croatian and Slovene": ("cp1250", "čćđšž", "[Čč][aiouk]|ć[aiu]"),
    "Hungarian": ("cp1250", "áéíóöőúüű", r"[a-z]{2}[őű]\b|ő[^e].{0,30}[áéí]|[áéí].{0,30}ő[^e]"),
    "Romanian": ("cp1250", "ăâîşţ", r"[a-ză]ţ|(?<![Nn\d.])[Şş][a-z]{2}|ă[a-np-z]{2}"),
}
_OWN_LETTERS = 0.9  # the share of a text's accents that its language must have; names may bring others
_NO_LETTER = re.compile("[\0-\x7f\xa0°€§®™\u00d7\u2013\u2014\u2018-\u201e…µ«»]")
_CHINESE_HEADER = re.compile("时间|日期|数量|订单|物料|商品|编码|時間|數量|訂單|編號|料號")
_DECLARED = re.compile(rb"""^\s*<.{0,2000}?(?:charset|encoding)\s*=\s*["']?([\w-]+)""", re.DOTALL | re.IGNORECASE)


def encoding_of(data: bytes, file: str, chosen: str | None) -> tuple[str, bool]:
    """The encoding, and whether it is a guess."""
    for mark, name in _MARKS.items():
        if data.startswith(mark):
            return name, False
    if chosen:
        if not is_text_encoding(chosen):
            raise InputError(f"There is no encoding '{chosen}'. Name one like utf-8, cp1252 or gb18030.")
        return chosen, False
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > min(len(data), 2000) / 8 and min(even, odd) < max(even, odd) / 8:
        return "utf-16-le" if odd > even else "utf-16-be", False
    if data.isascii() or _decodes(data, "utf-8"):
        return "utf-8", False
    declared = _DECLARED.match(data)
    if declared and is_text_encoding(declared[1].decode()) and _decodes(data, declared[1].decode()):
        return declared[1].decode(), False
    return _guess(data), True


def is_text_encoding(name: str) -> bool:
    try:
        b"text".decode(name, "replace")
    except (LookupError, UnicodeError):
        return False
    return True


def _decodes(data: bytes, encoding: str) -> bool:
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for start in range(0, len(data), 1 << 22):
            decoder.decode(data[start : start + (1 << 22)])
    except UnicodeError:
        return False
    return True


def _guess(data: bytes) -> str:
    first = re.search(rb"[\x80-\xff]", data)
    start = data.rfind(b"\n", 0, first.start() if first else 0) + 1
    sample = b"\n".join(line for line in data[start : start + 500_000].splitlines()[:5000] if not line.isascii())
    as_utf8 = sample.decode("utf-8", "replace")
    if len(re.findall("[^\0-\x7f\ufffd]", as_utf8)) > 4 * as_utf8.count("\ufffd"):
        return "utf-8"
    for chinese in ("gb18030", "big5"):
        if _CHINESE_HEADER.search(sample.decode(chinese, "replace")):
            return chinese
    if eastern := _eastern(sample):
        return eastern
    runs = re.findall(rb"[\x80-\xff]+", sample)
    if sum(map(len, runs)) < 1.6 * len(runs):
        # Lone accents: too little for statistics, but the wrong code page turns them into rare signs.
        return max(_WESTERN, key=lambda name: _likeness(sample, name))
    best = charset_normalizer.from_bytes(sample, cp_isolation=_OTHERS).best()
    return best.encoding if best else "cp1252"


def _eastern(sample: bytes) -> str | None:
    """Windows-1250 or -1254, if the accents are those of one language and are used as it uses them."""
    best, most = None, _OWN_LETTERS
    for encoding, letters, spelling in _EASTERN.values():
        text = sample.decode(encoding, "replace")
        accents = _NO_LETTER.sub("", text)
        share = sum(map(accents.count, set(letters + letters.upper()))) / max(len(accents), 1)
        if share > most and re.search(spelling, text):
            best, most = encoding, share
    return best


def _likeness(sample: bytes, encoding: str) -> float:
    """Usual signs count for an encoding. Letters in the wrong case count against, less so for the commonest one."""
    text = sample.decode(encoding, "replace")
    capitals = sum(map(str.isupper, re.findall("(?<=[a-z])[^\0-\x7f]", text)))
    small = sum(map(str.islower, re.findall("(?<=[A-Z]{2})[^\0-\x7f]", text))) * (encoding != _WESTERN[0])
    return sum(sign in _USUAL_SIGNS for sign in text) - capitals - small / 2
