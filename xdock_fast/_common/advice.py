"""This module holds messages that end with the options that settle them, spelt so that they can be pasted."""

import re
import shlex

from .values import printable


class Advice(str):
    """It is a message that also holds its last words, the `options`, as data."""

    options: tuple[str, ...] = ()


def typed(value: object) -> str:
    """Return the text as an option has it: on one line, with what cannot be printed spelt out."""
    return printable(" ".join(str(value).split()))


def option(name: str, value: object) -> str:
    """Spell an option for a shell. Double quotes work on Windows too, so they are used wherever they are safe."""
    text = typed(value)
    if re.fullmatch(r"[\w@%+=:,./-]+", text):
        return f"--{name} {text}"
    return f"--{name} " + (shlex.quote(text) if re.search(r'[$`"\\!]', text) else f'"{text}"')


def advice(text: str, *options: str) -> Advice:
    """Return the text with these options at its end."""
    message = Advice(" ".join([text, *options]))
    message.options = options
    return message


def options_in(message: object) -> tuple[str, ...]:
    """Return those that a message, or an error with one, ends with."""
    text = message.args[0] if isinstance(message, Exception) and message.args else message
    return text.options if isinstance(text, Advice) else ()


def prefixed(prefix: str, message: object) -> Advice:
    """Return the message after this prefix, with its options still known."""
    longer = Advice(f"{prefix}{message}")
    longer.options = options_in(message)
    return longer
