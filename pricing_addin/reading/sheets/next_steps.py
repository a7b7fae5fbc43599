"""A refusal followed through its first cure, so that one run shows every doubt of a file."""

import re
from collections.abc import Callable

from pricing_addin.errors import InputError

Flag = tuple[str, str]
"""Such as ("column", "loss=Montant")."""

_MOST_STEPS = 4


def _first_cure(message: str) -> list[Flag]:
    """The flags of the first choice that it gives for each doubt."""
    first = re.sub(r"(\n  --.*)(\n  --.*)+", r"\1", message.partition("\nOr else:")[0])
    found = re.findall(r'--(column|set) "([^"]*)"', re.sub(r"( For the other|; if it holds none).*", "", first))
    return [flag for flag in found if not flag[1].endswith("=HEADER")]


def _in_short(message: str) -> str:
    """A screenful of cells would push the flags out of sight."""
    first, *rest = message.split("\n")
    return "\n".join([first, *(line for line in rest if "--" in line or line.startswith(("  ", "Or ")))])


def _typed(flags: list[Flag]) -> str:
    return " ".join(f'--{kind} "{text}"' for kind, text in flags)


def with_next_steps(message: str, read_with: Callable[[list[Flag]], object]) -> str:
    """With each refusal that would follow, and then all the flags together if they get the table read."""
    messages: list[str] = [message]
    flags: dict[tuple[str, str], Flag] = {}
    while len(messages) <= _MOST_STEPS:
        cure = {(kind, text.partition("=")[0]): (kind, text) for kind, text in _first_cure(messages[-1])}
        if cure.items() <= flags.items():
            break
        flags |= cure
        try:
            read_with([*flags.values()])
        except InputError as error:
            messages.append(f"With the first choice, it would stop next at this. {_in_short(str(error))}")
        else:
            if len(messages) > 1:
                messages.append(f"If the first choice is right each time, add: {_typed([*flags.values()])}")
            break
    return "\n".join(messages)
