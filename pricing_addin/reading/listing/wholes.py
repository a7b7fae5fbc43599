"""Among columns that could each be the loss, a part gives way to its whole. Both header and figures must show it."""

import itertools

from pricing_addin.reading import vocabulary as words
from pricing_addin.reading.cells import Grid
from pricing_addin.reading.tables.contents import add_up, figures, sample
from pricing_addin.reading.tables.layout import Layout
from pricing_addin.reading.vocabulary import CLUES, clue_words

_A_WHOLE = words.WHOLE_WORDS | words.GROSS_WORDS | words.INCURRED_WORDS
_NO_PART = words.NOT_A_CLAIMS_AMOUNT_WORDS | words.OTHER_TIME_WORDS | words.RECOVERY_WORDS
_MOST_PARTS = 10


def with_the_whole_loss(grid: Grid, layout: Layout) -> Layout:
    rivals, rows = layout.found.get("loss", []), sample(layout.rows)
    if len(rivals) < 2:
        return layout
    said = {column: clue_words(layout.headers.get(column, "")) for column in (*rivals, *layout.unread)}
    parts = [c for c in said if c in rivals or (layout.holds.get(c) == "amounts" and said[c] & words.MONEY_WORDS)]
    amounts = {c: figures(grid, rows, c) for c in parts[:_MOST_PARTS] if not said[c] & _NO_PART}

    def holds_the_others(whole: int) -> bool:
        others, spare = set(rivals) - {whole}, amounts.keys() - set(rivals)
        if said[whole] & words.INCURRED_WORDS and all(said[other] & words.PAID_WORDS for other in others):
            pairs = [pair for other in others for pair in zip(amounts[other], amounts[whole], strict=True)]
            return 20 * sum(paid > 1.01 * incurred for paid, incurred in pairs) <= len(pairs)
        more = (some for size in range(len(spare) + 1) for some in itertools.combinations(spare, size))
        return any(add_up([amounts[c] for c in (*others, *some)], amounts[whole]) for some in more)

    named = (c for c in rivals if said[c] & _A_WHOLE and CLUES["loss"].rank(layout.headers[c]) >= 0)
    wholes = [c for c in named if amounts.keys() >= set(rivals) and any(amounts[c]) and holds_the_others(c)]
    return layout.with_(loss=wholes) if len(wholes) == 1 else layout
