"""Write a number with its noun."""


def count(number: int, noun: str) -> str:
    """Return a number with its noun, such as "1 test" or "1,200 tests"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
