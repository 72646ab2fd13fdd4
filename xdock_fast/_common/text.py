"""This module strips text of what typists vary: case, accents, punctuation and small words."""

import re
import unicodedata

_FILLERS = {"de", "del", "la", "el", "of", "the", "per", "por"}


def words(text: object) -> list[str]:
    """Return the words in lower case, without accents or punctuation."""
    letters = unicodedata.normalize("NFKD", str(text)).casefold()
    return re.findall(r"[^\W_]+", "".join(letter for letter in letters if not unicodedata.combining(letter)))


def plain(text: object) -> str:
    return "".join(word for word in words(text) if word not in _FILLERS)
