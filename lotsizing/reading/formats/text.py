"""Reads a file's bytes, and decodes them. An encoding other than Unicode is detected by which gives real words."""

import codecs
import re
import unicodedata
from collections.abc import Callable
from pathlib import Path

from lotsizing.errors import InputError, shown
from lotsizing.files import cause
from lotsizing.reading.options import Options
from lotsizing.wording import listing

MOST_BYTES = 400_000_000

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "àáâãäåæçèéêëìíîïñòóôõöøœùúûüß"
_CENTRAL = "áäâăąćčçďéěęíîľĺłńňóôöőŕřśšşťţúůüűýźżž"
_SIGNS = "€£¥°ºª½¼¾²³×·–—‘’“”„«»…®©™µ§¿¡•´\u00a0"
_WORD = re.compile(r"[A-Za-z]*[^\x00-\x7f](?:[A-Za-z]|[^\x00-\x7f])*")


def read_bytes(path: Path) -> bytes:
    """A whole file, or an error that says why not."""
    try:
        if path.is_dir():
            raise InputError("this is a folder, not a file")
        with path.open("rb") as file:
            data = b"" if path.stat().st_size > MOST_BYTES else file.read(MOST_BYTES + 1)
        if max(len(data), path.stat().st_size) > MOST_BYTES:
            raise InputError(f"the file is larger than the limit of {MOST_BYTES // 10**6} MB")
    except FileNotFoundError:
        raise InputError("there is no such file") from None
    except OSError as error:
        raise InputError(f"the file cannot be read: {cause(error)}") from None
    if not data or data.isspace():
        raise InputError("the file is empty")
    return data


def decode(data: bytes, options: Options, name: str) -> str:
    """The text, with plain line ends, accents composed, and without a Markdown fence around it."""
    text = _decode(data, options, name).lstrip("\ufeff")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if fenced := re.match(r"(\s*)```\w*[ \t]*\n", text):
        text = fenced[1] + "\n" + text[fenced.end() :].rstrip().removesuffix("```")
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def _decode(data: bytes, options: Options, name: str) -> str:
    head = data[:400]
    encoding = next((encoding for mark, encoding in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if not encoding and not data.startswith(codecs.BOM_UTF8):
        encoding = options.encoding
    if not encoding and 0.3 * len(head) < head.count(0):
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeError:
        if encoding:
            raise InputError(f"the file is not valid {encoding} text. Name its encoding with --encoding") from None
    if re.search(rb"[\x00-\x08\x0e-\x1a]", head):
        raise InputError("this is neither text nor a workbook")
    readings = _plausible_readings(data.removeprefix(codecs.BOM_UTF8))
    if "cp1252" in readings:
        readings = {"cp1252": readings["cp1252"]}
    if len(set(readings.values())) != 1:
        samples = [f"{shown(_first_word(text))} ({encoding})" for encoding, text in readings.items()]
        doubt = f"it may say {listing(samples, 'or')}" if samples else "it is not UTF-8"
        raise InputError(f"the encoding is unclear: {doubt}. Name it with --encoding, or save the file as UTF-8")
    encoding, text = next(iter(readings.items()))
    options.note(f"{name}: read as {encoding} text, as in {shown(_first_word(text))} (--encoding overrides)")
    return text


def _first_word(text: str) -> str:
    found = _WORD.search(text)
    return found[0] if found else ""


def _plausible_readings(data: bytes) -> dict[str, str]:
    """The legacy encodings under which nearly every word with a special letter looks like a word."""
    readings = {}
    for encoding, looks_right in _SCRIPTS.items():
        try:
            text = _decode_mixed(data) if encoding == "UTF-8 with stray cp1252" else data.decode(encoding)
        except UnicodeError:
            continue
        words = {word[0] for word in _WORD.finditer(text[:2_000_000])}
        if sum(map(looks_right, words)) >= 0.9 * len(words):
            readings[encoding] = text
    mended = readings.get("UTF-8 with stray cp1252")
    if mended is not None and mended != data.decode("cp1252", "replace"):
        return {"UTF-8 with stray cp1252": mended}
    return {encoding: text for encoding, text in readings.items() if not encoding.startswith("UTF")}


def _decode_mixed(data: bytes) -> str:
    text = data.decode("utf-8", "surrogateescape")
    return re.sub("[\udc80-\udcff]", lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252"), text)


def _is_cased(word: str) -> bool:
    return word[1:] == word[1:].lower() or word == word.upper() or word.replace("ß", "").isupper()


def _latin_word_test(letters: str) -> Callable[[str], bool]:
    def looks_right(word: str) -> bool:
        inner_sign = re.search(f"[A-Za-z](?![’´—\u00a0])[{_SIGNS}][a-z]", word)
        parts = re.split(f"[{_SIGNS}]", word)
        special = [c for part in parts for c in part.lower() if not c.isascii()]
        crowded = re.search(r"[^\x00-\x7f]{4}", word) or (len(special) > 1 and not re.search("[A-Za-z]", word))
        return not inner_sign and not crowded and all(c in letters for c in special) and all(map(_is_cased, parts))

    return looks_right


def _asian_word_test(pattern: str, encoding: str, leads: range) -> Callable[[str], bool]:
    """A test for words of everyday characters: those with a lead byte in the first level of the national standard."""

    def looks_right(word: str) -> bool:
        codes = [c.encode(encoding) for c in word if not c.isascii() and not re.match(pattern, c)]
        return all(len(code) == 2 and code[0] in leads and (code[1] > 0xA0 or code[0] < 0xA0) for code in codes)

    return looks_right


_PUNCTUATION = "[\u3000-\u303f\uff01-\uff5e]"
_SCRIPTS: dict[str, Callable[[str], bool]] = {
    "UTF-8 with stray cp1252": _latin_word_test(_WESTERN),
    "cp1252": _latin_word_test(_WESTERN),
    "cp1250": _latin_word_test(_CENTRAL),
    "mac-roman": _latin_word_test(_WESTERN),
    "cp850": _latin_word_test(_WESTERN),
    "cp1251": lambda word: bool(re.fullmatch("[А-яЁёІіЇїЄє№«»–]+", word)) and _is_cased(word.strip("«")),
    "cp932": _asian_word_test(f"{_PUNCTUATION}|[\u3041-\u30ff]", "cp932", range(0x88, 0x99)),
    "gbk": _asian_word_test(f"{_PUNCTUATION}|[{_WESTERN}]", "gbk", range(0xB0, 0xD8)),
    "cp949": _asian_word_test(_PUNCTUATION, "cp949", range(0xB0, 0xC9)),
}
