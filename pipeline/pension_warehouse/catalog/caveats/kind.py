"""What is declared of a kind of caveat."""

from dataclasses import dataclass

# Where a wording takes its particulars, such as a rate or a year.
SLOT = "{}"
# From this weight a caveat is major: it could move a figure by a tenth, or change what it covers.
MAJOR = 0.1
# From this weight a caveat is of unknown size, so it stays major however small the part that it is about.
OF_UNKNOWN_SIZE = 1.0


@dataclass(frozen=True)
class Kind:
    """A caveat is known by its wording, which therefore begins with words of its own and has at most one slot.

    `weight` is the share by which it could move the figure that it is about, as we judge it. One whose amount is
    known has 0.1, and is then weighed by that amount. `label` stands for a major caveat where room is short.
    """

    wording: str
    weight: float = 0.0
    label: str = ""

    @property
    def is_major(self) -> bool:
        return self.weight >= MAJOR

    @property
    def fixed_words(self) -> list[str]:
        """The words before the slot, and any after it."""
        return [words for words in self.wording.split(SLOT) if words]
