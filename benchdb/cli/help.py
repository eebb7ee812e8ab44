"""The layout of ``--help``: the commands grouped by task, and examples of the main ones."""

from typing import Any

from typer.core import TyperGroup

from benchdb.cli.to_file import offer_output

GROUPS = {
    "Get started": "up init fetch dashboard",
    "Add tests": "ingest extract template imports undo datasets export",
    "Check the tests": "flags duplicates studies worth-checking check correct "
    "exclude include exclusions corrections screen",
    "Compare models": "tracks report rank compare published",
    "Write a paper": "figure cite",
    "Study one model": "trend scatter worst modes ratios factors calibrate",
    "Use or add a model": "models predict forecast explain design",
    "Judge trained and outside models": "folds submit training",
    "Keep a lab's database": "score runs schedule backup restore",
}

EXAMPLES = {
    "up": ["up --fetch"],
    "fetch": ["fetch --all", "fetch li-bond"],
    "ingest": [
        "ingest beams.xlsx --kind shear --worksheet to-edit.xlsx",
        "ingest to-edit.xlsx --kind shear --dataset lab",
        "ingest joints.csv --kind bond --dataset lab --map Peak=load_kn --set technique=EB",
    ],
    "extract": ["extract paper.pdf", "extract paper.pdf --output tables"],
    "template": ["template --kind flexure --output beams.xlsx"],
    "export": ["export --kind shear --output beams.xlsx"],
    "studies": ["studies --kind flexure", 'studies merge "Fanning 2000" "Fanning and Kelly 2001"'],
    "correct": ['correct B3 --dataset lab --set fc_mpa=32.5 --reason "Table 2 of the paper"'],
    "check": ['check --study "Matthys 2000" --kind flexure --note "Table 4"'],
    "corrections": ["corrections export ours.json", "corrections apply theirs.json --dry-run"],
    "exclude": ['exclude B3 --dataset lab --reason "The anchorage slipped"'],
    "tracks": ["tracks", 'tracks save high-strength --track peeling --where "fc_mpa>50"'],
    "report": [
        "report --track peeling",
        "report --highlight lab",
        "report --kind shear --html report.html",
    ],
    "figure": [
        "figure scatter --track nsm-shear --model bianco2006-pm --width 90 --output scatter.pdf",
        "figure bands --highlight lab --grey --output bands.svg",
    ],
    "cite": ["cite --track peeling --output benchdb.bib"],
    "folds": ["folds --track eb-bond --with-inputs --output folds.csv"],
    "submit": ["submit predictions.csv --model my-network --kind bond --held-out"],
    "training": ["training benchdb-eb-bond --track eb-bond"],
    "rank": ["rank --track peeling"],
    "compare": ["compare oller2005 aci440-17-flexure --track ic-debonding"],
    "trend": ["trend oller2005 --against fc_mpa"],
    "factors": ["factors chenteng2001-bond"],
    "calibrate": ["calibrate chenteng2001-bond --save my-fit"],
    "models": [
        "models show oller2005",
        "models verify cnr2013-bond",
        "models new my-model --kind shear",
    ],
    "explain": ["explain bianco2006-pm 2S_5LV", "explain cnr2013-bond joints.csv --row 2"],
    "forecast": ["forecast planned-beam.xlsx --kind flexure"],
    "predict": ["predict aci440-17-flexure beams.xlsx"],
    "design": [
        "design --width 200 --height 400 --depth 360 --steel-area 600 --bar-diameter 16 "
        "--fck 30 --span 5000 --line-load 30 --frp-modulus 165 --frp-strength 2000"
    ],
    "score": ["score", "score --model barros-fe-total --jobs 2"],
    "schedule": ['schedule --cron "0 2 * * *" --inbox inbox'],
    "backup": ["backup lab-copy.sqlite"],
}


class GroupedCommands(TyperGroup):
    """The top-level command group. It adds the examples and ``--output`` to its commands."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        offer_output(self)
        for name in EXAMPLES.keys() & self.commands.keys():
            # A paragraph that starts with \b is not rewrapped, so a line can be copied.
            examples = "".join(f"\n  benchdb {line}" for line in EXAMPLES[name])
            self.commands[name].epilog = f"\b\nFor example:{examples}"

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        """List the commands under the headings of `GROUPS`, each with its full summary."""
        widest = max(map(len, self.commands))
        for title, names in GROUPS.items():
            with formatter.section(title):
                formatter.write_dl(
                    [(name.ljust(widest), self._summary(name)) for name in names.split()]
                )

    def _summary(self, name: str) -> str:
        return " ".join((self.commands[name].help or "").split("\n\n")[0].split())
