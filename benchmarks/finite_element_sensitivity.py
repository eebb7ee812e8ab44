"""How far the peaks of the twelve beams move with changes that should not matter.

With `--set runs=1` it takes about a quarter of an hour, and forty minutes without.
`--unseen` takes the thirty public beams instead, which did not set the width of the range.
"""

import math

import numpy as np
import pandas as pd
from finite_element_runs import Analyses, configured, parser_for, twelve_beams
from finite_element_unseen import unseen_beams

from benchdb.models.fe import TOTAL

PATH_AIM, MESH_AIM = 0.03, 0.08
AS_GIVEN, FINE_MESH = "as given", "12 rows"


def cases(model, beams):
    return {
        AS_GIVEN: (model, beams),
        **{
            f"{steps} steps": (model.with_parameters({"steps_to_yield": steps}), beams)
            for steps in (29, 31, 60, 120)
        },
        "tolerance / 4": (
            model.with_parameters({"tolerance": model.values["tolerance"] / 4}),
            beams,
        ),
        "f_c + 0.3 %": (model, beams.assign(fc_mpa=1.003 * beams["fc_mpa"])),
        "f_c + 0.001 %": (model, beams.assign(fc_mpa=1.00001 * beams["fc_mpa"])),
        FINE_MESH: (model.with_parameters({"elements_in_height": 12}), beams),
    }


def scatter(peaks):
    """The 90 % interval of the difference between two predictions of a beam, pooled over beams."""
    return 1.645 * math.sqrt(2 * np.log(peaks).var(axis=1).mean())


def main():
    parser = parser_for(__doc__)
    parser.add_argument("--skip", nargs="+", default=[], metavar="CASE", help="such as '12 rows'")
    parser.add_argument("--unseen", action="store_true")
    options = parser.parse_args()
    analyses = Analyses(options.cache)
    beams = (unseen_beams if options.unseen else twelve_beams)(options.beams)
    every = cases(configured(TOTAL, options), beams)
    results = {name: analyses.of(*case) for name, case in every.items() if name not in options.skip}
    given = results[AS_GIVEN].drop_duplicates("peak")  # A VE beam repeats its VR twin.
    peaks = pd.DataFrame({name: each["peak"] for name, each in results.items()})

    paths = peaks.drop(columns=FINE_MESH, errors="ignore")
    spread = paths.max(axis=1, skipna=False) / paths.min(axis=1) - 1
    moves = {"spread": (spread, PATH_AIM)}
    if FINE_MESH in peaks:
        moves["mesh"] = (peaks[FINE_MESH] / peaks[AS_GIVEN] - 1, MESH_AIM)
    percent = {f"{name} %": 100 * move for name, (move, _) in moves.items()}
    print(peaks.assign(**percent).round(1).to_string(), end="\n\n")
    for name, (move, aim) in moves.items():
        print(f"{name}: {(move.abs() <= aim).sum()} of {len(move)} beams within {aim:.0%}")

    paths = paths.loc[given.index]
    varied = paths.drop(columns=AS_GIVEN)
    held = varied.ge(given["low"], axis=0) & varied.le(given["high"], axis=0)
    print(f"The range holds {held.to_numpy().sum()} of {held.size} varied predictions")
    print(f"Nine in ten predictions lie within {scatter(paths):.1%} of another")
    if len(paths) > 1:
        moved = (varied.div(given["peak"], axis=0) - 1).abs()
        widths = {name: math.ceil(100 * scatter(paths.drop(name))) / 100 for name in paths.index}
        held = moved.le(pd.Series(widths), axis=0)
        print(f"A width set by the other beams holds {held.to_numpy().sum()} of {held.size}")


if __name__ == "__main__":
    main()
