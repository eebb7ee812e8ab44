"""A made-up lab's history, as the commands that a release is given to write its fixtures."""

import random

PLUGIN = """\
from benchdb.adapter import Model

MODEL = Model(
    id="made-up-plugin",
    kind="bond",
    required=["frp_width_mm", "fc_mpa"],
    compute=lambda x, p: 0.05 * x.frp_width_mm * x.fc_mpa**0.5,
)
"""

HOW_TO_READ = (
    "--kind bond --map Name=specimen --map Team=study --map Peak=load_kn --unit Peak=N "
    "--set technique=EB --set frp_modulus_gpa=230 --zero-unknown concrete_width_mm"
)
HISTORY = (
    "init",
    f"ingest joints.csv --dataset made-up {HOW_TO_READ} --save-mapping mapping.toml",
    "ingest beams.csv --kind flexure --dataset made-up-beams",
    "score --plugin plugin.py",
    "ingest edited.csv --mapping mapping.toml",
    "exclude J7 --reason made-up-slip-in-the-grips",
    "models variant chenteng2001-bond made-up-variant --set alpha=0.315",
    "score --plugin plugin.py",
    "ingest regretted.csv --mapping mapping.toml --dataset regretted",
    "score --plugin plugin.py",
    "undo",
    "score --plugin plugin.py",
    "correct J4 --dataset made-up --set fc_mpa=36.5 --reason made-up-misprint",
    "check J4 J6 --dataset made-up --note made-up-table",
    "studies merge 'Made-up lab A' 'Made-up lab B' --kind bond --reason made-up-same-rig",
    "tracks save made-up-track --track eb-bond --where fc_mpa>25",
    "submit submitted.csv --model made-up-network --kind bond --held-out",
    "score --plugin plugin.py",
    "corrections export corrections.json",
    "backup backup.db",
    *(f"export --kind {kind} --output {kind}-export.csv" for kind in ("bond", "shear", "flexure")),
    "export --kind bond --output bond-export.xlsx",
)
INPUTS_KEPT = ("joints.csv",)

_TRACKS = ("eb-bond", "nsm-bond", "nsm-shear", "peeling", "made-up-track")
REPORTS = (
    *(f"report --kind bond --run {run}" for run in range(1, 6)),
    *(f"report --kind {kind} --run 5" for kind in ("shear", "flexure")),
    "report --kind bond --run 4 --by dataset --model chenteng2001-bond",
    "report --kind bond --run 3 --common --technique EB --include-excluded",
    "rank --kind bond --run 5",
    "rank --kind flexure --run 5",
    "compare chenteng2001-bond made-up-plugin --run 3",
    *(f"report --track {track} --run 7" for track in _TRACKS),
    "report --track eb-bond --run 4 --rank-by log_std",
    "report --track eb-bond@1 --run 7 --rank-by rescaled_points",
    "rank --track eb-bond --run 7",
    "compare chenteng2001-bond made-up-plugin --run 7",
    "compare chenteng2001-bond made-up-plugin --track eb-bond --run 7",
    "factors chenteng2001-bond --run 7",
    "tracks checks eb-bond --run 7",
)
"""Their figures are kept, and must come again."""

TABLES = (
    *("datasets", "imports", "models", "runs", "runs show 2", "runs stale", "runs diff 2 3"),
    *("flags --all", "flags --all --counts", "duplicates", "exclusions", "fetch --list"),
    *("published", "export --kind bond --predictions", "models check chenteng2001-bond"),
    *(f"{name} chenteng2001-bond" for name in ("trend", "scatter", "worst", "modes", "ratios")),
    *("factors chenteng2001-bond", "calibrate chenteng2001-bond"),
    "report --kind bond --list-left-out",
    *("tracks", "studies", "corrections", "worth-checking", "folds --track eb-bond --folds 3"),
    *("models verify chenteng2001-bond", "corrections apply corrections.json --dry-run"),
    "predict chenteng2001-bond bond-export.csv --details",
    "ingest joints.csv --mapping mapping.toml --dry-run",
    "design --width 200 --height 400 --depth 360 --steel-area 600 --bar-diameter 16 --fck 30 "
    "--span 5000 --line-load 30 --frp-modulus 165 --frp-strength 2000",
)
"""Their columns are kept, and must still be there."""


def inputs():
    """The files that `HISTORY` reads, by name."""
    return {
        "plugin.py": PLUGIN,
        "joints.csv": _joints(range(32)),
        "edited.csv": _joints([3], stronger=1.2),
        "regretted.csv": _joints(range(40, 44)),
        "beams.csv": _beams(),
        "submitted.csv": _submitted(range(32)),
    }


def _study(number):
    # Two spellings of one name, which a later release may merge but an old run must not.
    return ("Made-up 2001", "Made-up2001", *(f"Made-up lab {c}" for c in "ABCDEF"))[number % 8]


def _joints(numbers, stronger=1.0):
    lines = [
        "Name,Team,fc_mpa,concrete_width_mm,frp_width_mm,frp_thickness_mm,bond_length_mm,Peak,Oven"
    ]
    for n in numbers:
        draw = random.Random(n).uniform
        width = round(draw(25, 100))
        load = round(stronger * width * draw(180, 380))
        values = f"{draw(22, 55):.1f},{150 * (n != 5)},{width},0.165,{round(draw(90, 300))},{load}"
        lines.append(f"J{n},{_study(n)},{values},{20 + n % 3}")
    return "\n".join(lines) + "\n"


def _submitted(numbers):
    rows = (f"made-up,{_study(n)},J{n},{random.Random(-n - 1).uniform(9, 25):.1f}" for n in numbers)
    return "\n".join(["dataset,study,specimen,predicted", *rows]) + "\n"


def _beams():
    lines = [
        "specimen,study,technique,failure_mode,width_mm,height_mm,depth_mm,steel_area_mm2,"
        "steel_yield_mpa,fc_mpa,frp_width_mm,frp_thickness_mm,frp_modulus_gpa,frp_strength_mpa,"
        "span_mm,shear_span_mm,plate_end_distance_mm,moment_knm"
    ]
    for n in range(16):
        draw = random.Random(n).uniform
        lines.append(
            f"B{n},{_study(n)},EB,ic-debonding,200,300,260,{round(draw(340, 460))},500,"
            f"{draw(25, 50):.1f},100,1.2,165,2800,3000,1000,50,{draw(66, 90):.1f}"
        )
    return "\n".join(lines) + "\n"
