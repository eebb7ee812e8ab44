"""Decide which column holds a test's result. Predictions and other loads use the same symbols."""

from benchdb.ingest.columns.column import Column
from benchdb.ingest.columns.neighbours import Neighbours
from benchdb.ingest.problems import quoted
from benchdb.ingest.vocabulary import symbols
from benchdb.ingest.vocabulary.header_matching import LATER, Vocabulary, split_unit


def check_results(file: Neighbours) -> None:
    """Keep predictions as extras, and ask about a result that may be a calculated one."""
    columns, known = file.columns, file.known
    results = [c for c in columns if c.rank >= 0 and known.results.intersection(c.candidates)]
    for column in results:
        for group in column.header.above:
            _check_group(column, group, columns, known)
    for column in columns:
        is_mode = column.rank >= 0 and column.candidates == ("failure_mode",)
        if is_mode and any(map(symbols.says_predicted, column.header.above[:1])):
            column.keep_as_prediction()
    measured = [column for column in results if column.field and _says_measured(column)]
    fields = {column.field for column in measured}
    for column in results if measured else ():
        if column.field and column.field not in fields and column.rank > 0:
            doubt = f"beside {quoted(measured[0].header.label)} it may be a calculated one"
            if column.field == "moment_knm":
                column.ask(doubt)
            elif not file.is_idle(column):
                column.guess = f"{quoted(column.title)} is read as a measured value; {doubt}."


def check_load_and_shear(file: Neighbours) -> None:
    """Ask about a load that may be half of the total, or that does not fit the shear force."""
    read = {column.field: column for column in file.columns}
    load, shear = read.get("failure_load_kn"), read.get("failure_shear_kn")
    for column in file.columns:
        is_result = column.field in file.known.results and column.rank > 0
        symbol = split_unit(column.header.name)[0]
        if is_result and not file.is_idle(column) and (double := file.find(column, f"2{symbol}")):
            column.ask(f"beside {quoted(double)} it may be only one of two loads")
    if load and load.field and shear and load.rank > 0 and not file.is_idle(load):
        # By statics the total load is once to twice the shear. The margin is for self-weight.
        ratio = file.numbers_in(load) / file.numbers_in(shear)
        if ((ratio < 0.9) | (ratio > 2.2)).any():
            load.ask(f"it does not fit the shear force in {quoted(shear.header.label)}")


def choose_result(rivals: list[Column], file: Neighbours) -> Column | None:
    """Choose among columns that match one result field, none of them mapped or under its name.

    No word in a header decides between them: "Test load" may be the measured load or a sustained
    one. If their numbers differ, the user is asked about each.

    Returns:
        The column to read; None if the user is asked.
    """
    if any(column.unit for column in rivals):
        rivals = [column for column in rivals if not _is_other_quantity(column)]
    best, *others = sorted(rivals, key=_preference)
    twins = [other for other in others if file.agree(best, other)]
    earlier = [
        other
        for other in others
        if other.spelling in symbols.BEFORE_PEAK
        and not (file.numbers_in(other) > file.numbers_in(best)).any()
    ]
    if file.is_idle(best) or {*twins, *earlier} == set(others):
        if twins:
            best.spelling = ""  # A second header confirms its meaning.
        return best
    for column in rivals:
        other = others[0] if column is best else best
        place = f"column {other.header.position}, {quoted(other.header.label)},"
        column.ask(f"{place} is too, and the columns differ")
    return None


def _is_other_quantity(column: Column) -> bool:
    """Return whether a column is a rare short symbol with no unit, as Poisson's ratio "nu" is."""
    return column.rank == LATER and not column.unit and 0 < len(column.spelling) <= 2


def _preference(column: Column) -> tuple[bool, bool, bool, int, str]:
    """Return the key that orders columns with equal results, whatever their order in the file."""
    is_earlier = column.spelling in symbols.BEFORE_PEAK
    return is_earlier, not column.unit, not _says_measured(column), column.rank, column.title


def _says_measured(column: Column) -> bool:
    return any(map(symbols.says_measured, column.header.parts))


def _has_rival(column: Column, columns: list[Column], known: Vocabulary) -> bool:
    return any(known.results.intersection(c.candidates) for c in columns if c is not column)


def _check_group(column: Column, group: str, columns: list[Column], known: Vocabulary) -> None:
    """Check whether the group header above a result column may be the name of a model."""
    # A group that is also above input columns is a section of the table, not a model's name.
    heads_inputs = any(
        group in other.header.above and other.candidates and not known.results & {*other.candidates}
        for other in columns[: columns.index(column)]
    )
    measured = _says_measured(column)
    if not column.candidates or _is_the_observation(column, group, columns, known):
        return
    if symbols.says_predicted(group) and (measured or heads_inputs):
        column.ask(f"it stands under {quoted(group)}")
    elif symbols.says_predicted(group):
        column.keep_as_prediction()
    elif symbols.names_authors(group) and not (measured or heads_inputs):
        # Without another result, a year or a pair of words may only be the table's heading.
        if "et al" in group or _has_rival(column, columns, known):
            column.keep_as_prediction()
        else:
            column.ask(f"it stands under {quoted(group)}, which may be a model")
    elif not (
        measured or heads_inputs or symbols.heads_results(group) or known.meaning(group).fields
    ):
        column.ask(f"it stands under {quoted(group)}, which may be a model")


def _is_the_observation(
    column: Column, group: str, columns: list[Column], known: Vocabulary
) -> bool:
    """Return whether this is the only result, beside the failure mode, and not a model's."""
    rivalled = _has_rival(column, columns, known)
    with_mode = any(group in c.header.above and c.candidates == ("failure_mode",) for c in columns)
    of_a_model = symbols.says_predicted(group) or symbols.names_authors(group)
    return with_mode and not rivalled and (symbols.says_measured(group) or not of_a_model)
