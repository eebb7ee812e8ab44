"""A made-up lab that took every kind of decision, as the commands that a release is given."""


def _joints(*, first_load=900, fifth_fc=35):
    rows = [(first_load, 31), (950, 32), (15.1, 33), (17.3, 34), (19.9, fifth_fc), (22.4, 36)]
    return (
        "specimen,study,technique,load_kn,fc_mpa,frp_width_mm,frp_thickness_mm,frp_modulus_gpa,"
        "bond_length_mm,concrete_width_mm\n"
    ) + "".join(
        f"J{n},Made-up 2001,EB,{load},{fc},{40 + 10 * n},0.165,230,150,150\n"
        for n, (load, fc) in enumerate(rows, 1)
    )


INPUTS = {
    "joints.csv": _joints(),
    "mended.csv": _joints(first_load=11.2),
    "fc40.csv": _joints(fifth_fc=40),
}
HISTORY = (
    "ingest joints.csv --kind bond --dataset lab",
    "correct J5 --set fc_mpa=36.5 --reason overruled",
    "ingest fc40.csv --kind bond --dataset lab",
    "include J2 --reason as-printed",
    "exclude J3 --reason slipped",
    "exclude J4 --reason by-mistake",
    "include J4 --reason sound",
    "correct J6 --set fc_mpa=38 --reason misprint",
    "check J6 --note table-2",
    # Releases up to 22453e9 pass over the two decisions, and then count J1 with its 900 kN.
    "ingest mended.csv --kind bond --dataset lab",
    "exclude J1 --reason doubtful",
    "include J1 --reason mended",
    "undo",
    "score --model chenteng2001-bond",
)
COUNTED = "ratios chenteng2001-bond --run 1 --format csv"
"""It lists the tests that count."""
