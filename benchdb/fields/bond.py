"""Fields of a bond test: peak load, bond length and width of the prism."""

from functools import partial

from benchdb.fields.field import Field

_field = partial(Field, kinds=("bond",))

FIELDS = (
    _field(
        "load_kn",
        "Bond strength",
        "Peak force in the FRP.",
        unit="kN",
        symbol="P_u",
        aliases=(
            "load",
            "failure load",
            "ultimate load",
            "peak load",
            "maximum load",
            "max load",
            "P",
            "Pmax",
            "Pexp",
            "Pu exp",
            "Pult",
            "Ptest",
            "Fmax",
            "Fu",
        ),
        maximum=10000,
        usual=(1, 300),
        added_in=1,
    ),
    _field(
        "bond_length_mm",
        "Bond length",
        "Bonded length of the FRP.",
        unit="mm",
        symbol="L_b",
        aliases=("lf", "bonded length", "embedment length"),
        maximum=20000,
        usual=(20, 1500),
        added_in=1,
    ),
    _field(
        "concrete_width_mm",
        "Concrete width",
        "Width of the concrete prism.",
        unit="mm",
        symbol="b_c",
        aliases=("prism width", "block width"),
        maximum=10000,
        usual=(50, 600),
        added_in=1,
    ),
)
