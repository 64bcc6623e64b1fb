"""Showing text as it was typed, where Streamlit would read Markdown."""

import re

# Streamlit turns these into emoji, arrows and links even when they are escaped. It leaves code alone.
_ONLY_SAFE_AS_CODE = re.compile(r":[a-zA-Z+_-][\w+/-]*:|:\d{3,}:|->|<-|--|[<>~]=|www\.|://|\w@\w", re.IGNORECASE)
_FLAG_HINT = re.compile(
    r" \(--[a-z-]+(?: [\w.=]+)?\)|, or with --map \S+ and --map \w+=NAME|, or with --[a-z-]+(?: and --[a-z-]+)?"
)


def literal(text: str) -> str:
    return " ".join(map(_literal_word, text.split()))


def _literal_word(word: str) -> str:
    if _ONLY_SAFE_AS_CODE.search(word):
        fence = "`" * (1 + max(map(len, re.findall("`+", word)), default=0))
        return f"{fence} {word} {fence}"
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", word)


def message(text: object) -> str:
    """An error or a notice, without its hints for the command line."""
    return literal(_FLAG_HINT.sub("", str(text)))
