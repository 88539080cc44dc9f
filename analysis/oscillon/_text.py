"""Numbers as text."""


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def decimal(number: float, places: int = 3) -> str:
    return f"{number:,.{places}f}".rstrip("0").rstrip(".")
