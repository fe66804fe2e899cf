"""Turn a file's bytes into text, or refuse where its code page cannot be known."""

import re
import warnings

import chardet

from fuzzyinv.checks import InputError

_WESTERN = "cp1252"
# The accents of French, Italian, Spanish, Portuguese, German and Dutch, and the Nordic languages.
_ALPHABETS = ("àâçéèêëîïôùûü", "àèéìòù", "áéíñóúü", "áàâãçéêíóôõú", "äöüßéèëï", "åäöæøéü")
_DOUBTFUL, _SURE = 0.05, 0.2  # chardet's confidence
# What no Western word holds: three accented letters in a row, or a stray sign among letters.
_GARBLED = re.compile(
    r"[À-ÿ¡-ª¬-¹¿]{2}[À-ÿ]|[À-ÿ]{2}[¡-ª¬¯¿]|[a-z][£¥¹³¼¾¿ŸŽ][a-zà-ÿ]|[£¥¯][à-ÿ]|[a-z][ŸŽ‚]"
    r"|[aiouyzjc][³¹]|[ÂÃ][¡-¿]|[ƒ\ufffd]"
    # A Slavic č shows as è, and Turkish letters as Icelandic ones without Icelandic's accents.
    r"|[Èè][aiouy]|\A(?!.*[áíóú]).*[ðýþÐÝÞ]"
)


def decoded(data: bytes, named: str | None) -> tuple[str, str]:
    """Return the text, and the encoding that was named or found."""
    encoding = named or _found(data)
    try:
        return data.decode(encoding).removeprefix("\ufeff"), encoding
    except (LookupError, UnicodeError):
        raise InputError(
            f"The sheet is not text in the encoding {encoding!r}; save it as CSV UTF-8, or name "
            "its encoding with --encoding."
        ) from None


def _found(data: bytes) -> str:
    # Codes and numbers would drown the few cells that tell code pages apart.
    lines = b",".join(line for line in data.splitlines() if not line.isascii())
    split = lines.translate(bytes.maketrans(b";\t", b",,")).split(b",")
    cells = dict.fromkeys(cell for cell in split if not cell.isascii())
    sample = data if b"\0" in data else b" ".join(cells)
    guess = chardet.detect(
        sample or b" ",
        encoding_era=chardet.EncodingEra.MODERN_WEB,
        max_bytes=len(sample) + 1,
        compat_names=False,
    )
    encoding = guess["encoding"] or "utf-8"
    if encoding.startswith(("ascii", "utf")):
        return encoding
    western, other = (sample.decode(name, "replace") for name in (_WESTERN, encoding))
    accents = set(re.findall("[ß-öø-ÿšž]", western.lower()))
    one_language = any(accents.issubset(alphabet) for alphabet in _ALPHABETS)
    no_rival = other == western or guess["confidence"] < _DOUBTFUL
    if (one_language or no_rival) and not _GARBLED.search(western):
        encoding = _WESTERN
    elif guess["confidence"] < _SURE or other == western:
        name = next(iter(cells)).decode(_WESTERN, "replace")[:40]
        raise InputError(
            f"The sheet does not state its encoding, and as Western text it has {name!r}. Save it "
            "as CSV UTF-8, or name its encoding, as with --encoding cp1252 (Western), cp1250 "
            "(Central European), cp1251 (Cyrillic) or mac_roman."
        )
    note = f"The sheet does not state its encoding, and was read as {encoding}."
    warnings.warn(f"{note} If a name looks wrong, add --encoding, as cp1250.", stacklevel=2)
    return encoding
