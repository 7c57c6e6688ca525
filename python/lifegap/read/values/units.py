"""Units as titles and headers state them: thousands, millions, and what a rate is per."""

import re
import unicodedata

_WORDS = {
    10**3: r"thousands?|tausend(?:en)?|tsd|milliers|migliaia|millares|milhares|duizend(?:tallen)?",
    10**6: r"millions?|millionen|mio|millones|milioni|milhões|miljoen",
}
_NUMBER = r"10{0,2}(?:[,.' ]?000)+"
_PEOPLE = r"(?: (?:of )?(?:the )?(?:population|pop|people|persons?(?:[- ]years)?|inhabitants|residents))?"
_PER = re.compile(
    rf"(?:(?<![a-z])(?:per|pro|pour|por|je)|(?<!\d)/) ?"
    rf"(?:({_NUMBER})(?!\d)|(100|10)(?![\d³⁴⁵⁶^]|[,.] ?\d| ?k| thousand)"
    r"|(1|10|100) ?k\b"
    rf"|(?:(hundred|100|ten|10) )?(thousand|million|mille)\b|10(?:\^|(?=[³⁴⁵⁶]))([3-6³⁴⁵⁶])){_PEOPLE}"
)
_SCALE = re.compile(
    rf"(?<![^\W_])(?:(?:in|en|em) )?(?:{'|'.join(_WORDS.values())}|(?<=en )miles)(?![^\W_])"
    rf"|(?<![^\W_])(?:(?:in|en|x|×) ?{_NUMBER}(?:'?s)?|{_NUMBER}'?s)(?![\d,.]*\d|[a-z])"
    rf"|(?<=\(){_NUMBER}(?=\))|(?<![\d,.'])(?<!\d )(?:in )?'?000(?:'?s)?(?![\d,.]*\d|[a-z])"
)


def _plain(text: str) -> str:
    return text.lower().replace("_", " ").replace("’", "'")


def find_per(text: str) -> tuple[float, tuple[int, int]] | None:
    """What a rate is per, and where the text says it."""
    if not (match := _PER.search(_plain(text))):
        return None
    if match[6]:
        return 10 ** unicodedata.digit(match[6]), match.span()
    if match[5]:
        many = {"hundred": 100, "100": 100, "ten": 10, "10": 10}.get(match[4], 1)
        return many * (10**6 if match[5] == "million" else 1000), match.span()
    return int(re.sub(r"\D", "", match[1] or match[2] or f"{match[3]}000")), match.span()


def find_scales(text: str) -> list[tuple[float, tuple[int, int]]]:
    """Each unit of counts, and where the text says it. A rate's unit is none, nor is "2 million" or "Thousand Oaks"."""
    plain = _PER.sub(lambda match: " " * len(match[0]), _plain(text))
    found: list[tuple[float, tuple[int, int]]] = []
    for match in _SCALE.finditer(plain):
        if re.search(r"(\b(\d{1,3}|standard|std|one|a)) $", plain[: match.start()]) and re.fullmatch(
            "thousand|million", match[0]
        ):
            continue
        if match[0].endswith(("thousand", "million")) and re.match(
            r" (?!persons|people|pop)[a-z]", plain[match.end() :]
        ):
            continue
        named = next((scale for scale, words in _WORDS.items() if re.search(words, match[0])), None)
        found.append((named or max(1000, int(re.sub(r"\D", "", match[0]) or 0)), match.span()))
    return found
