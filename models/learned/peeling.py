"""The moment at which bonded FRP peels off: a published model with a trained correction."""

from ..flexure import aci2017, elsanadedy2014, full_composite, lu2007, saidwu2008, smithteng2002
from ..flexure.oller2005 import model as oller2005
from .correction import Term
from .shared import corrected, power

_PEELED = ("ic-debonding", "end-debonding", "cover-separation", "plate-end-shear", "debonding")

MODEL = corrected(
    "benchdb-peeling",
    "benchdb, trained on peeling failures",
    "M",
    bases=[
        m.MODEL for m in (oller2005, saidwu2008, aci2017, lu2007, elsanadedy2014, full_composite)
    ],
    rivals=[smithteng2002.MODEL],
    features=(
        *("fc_mpa", "depth_mm", "a_over_d", "steel_ratio", "steel_area_mm2", "frp_stiffness"),
        *("frp_axial_stiffness", "width_ratio", "plate_end_ratio"),
    ),
    terms=(
        power("f_c", "fc_mpa", "MPa"),
        power("d", "depth_mm", "mm"),
        power("(a/d)", "a_over_d"),
        power("ρ_s", "steel_ratio", "%"),
        power("E_f t_f", "frp_stiffness", "kN/mm"),
        power("(b_f/b)", "width_ratio"),
        Term(
            "(E_f A_f / (E_s A_s))", lambda x, base: x.frp_axial_stiffness / x.steel_area_mm2 / 200
        ),
        Term("(1 − L_0/a)", lambda x, base: 1 - x.plate_end_ratio),
    ),
    learns_from={"failure_mode": _PEELED},
    version="2",
)
