"""Names, shares and p-values as they read in a sentence."""

from collections.abc import Sequence

from optim_core.basics.wording import join_words, number


def some_of(names: Sequence[str], most: int = 6) -> str:
    if len(names) <= most:
        return join_words(names)
    return join_words([*names[: most - 1], f"{len(names) - most + 1:,} more"])


def percent(share: float, beside: Sequence[float] = ()) -> str:
    """With enough decimals to tell it from none, from all, and from the shares beside it."""
    others = [other for other in (0, 1, *beside) if abs(other - share) > 1e-9]
    for decimals in range(4):
        text = f"{share:.{decimals}%}"
        if all(f"{other:.{decimals}%}" != text for other in others):
            break
    return f"{float(text[:-1]):g}%"


def pvalue_text(pvalue: float) -> str:
    return number(pvalue, 3) if pvalue > 0 else "<1e-300"


def direction(maximize: bool) -> str:
    return f"{'higher' if maximize else 'lower'} is better"
