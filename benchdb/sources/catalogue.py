"""The list of public compilations that `fetch` can import, with addresses, checksums and credit."""

import pandas as pd

from benchdb.sources import li_bond, njfu_flexure, salahat_cover, yang_flexure, yang_shear
from benchdb.sources.compilation import Source

_NO_LICENCE = "none stated"
_YANG_REPOSITORY = "cedavidyang/FRP_reliability"
_YANG_COMMIT = "a67d1bb10429d866ce4e838ba3bfdcb75285e582"
_YANG_CREDIT = f"Compiled by cedavidyang, github.com/{_YANG_REPOSITORY}"

SOURCES: dict[str, Source] = {
    source.id: source
    for source in (
        Source(
            id="yang-flexure",
            kind="flexure",
            title="Beams and slabs that failed by intermediate-crack debonding or FRP rupture",
            rows=277,
            repository=_YANG_REPOSITORY,
            commit=_YANG_COMMIT,
            file="flexure_database.mat",
            sha256="83957025d9c08cff728ef51a8c56103f449e77d982b42196b2517a2791f052bf",
            credit=_YANG_CREDIT,
            licence=_NO_LICENCE,
            reader=yang_flexure.read,
        ),
        Source(
            id="salahat-cover",
            kind="flexure",
            title="Beams that failed by cover separation",
            rows=70,
            repository="salahatf/ML-CCD",
            commit="ff83b81520cfecc545db667b2956b1f77390d108",
            file="database.xls",
            sha256="93a0d63b699647d693e67391dd7660300ca7fd268111984a1b23233c9108b106",
            credit="Compiled by Fahed H. Salahat, github.com/salahatf/ML-CCD",
            licence="MIT",
            reader=salahat_cover.read,
        ),
        Source(
            id="njfu-flexure",
            kind="flexure",
            title="Beams of every failure mode, many from Chinese publications",
            rows=702,
            repository="NJFUxlab1902/FRP-strengthened-RC-beams-database-and-GUI",
            commit="d66940c93fed125f420f0371ae16f98e3f219b90",
            file="Database FRP flexural.xlsx",
            sha256="912254f2fab0c27e9b36777a2cfcedcd36c071b7b5a4a39d9b7e1106f903a104",
            credit="Compiled by NJFUxlab1902, "
            "github.com/NJFUxlab1902/FRP-strengthened-RC-beams-database-and-GUI",
            licence=_NO_LICENCE,
            reader=njfu_flexure.read,
        ),
        Source(
            id="yang-shear",
            kind="shear",
            title="Beams with side-bonded, U-shaped or wrapped FRP",
            rows=381,
            repository=_YANG_REPOSITORY,
            commit=_YANG_COMMIT,
            file="shear_database.mat",
            sha256="87aef8b4af40373cd11b67c6ca8c084d4e1539522eff50a56fd0e29de9be226c",
            credit=_YANG_CREDIT,
            licence=_NO_LICENCE,
            reader=yang_shear.read,
        ),
        Source(
            id="li-bond",
            kind="bond",
            title="Lap-shear tests of externally bonded FRP",
            rows=1539,
            repository="GuiqianLi/Predictor-of-FRP-concrete-bond-strength",
            commit="a47c2a515ced78e7ecb1ef52cf774169f536f6c0",
            file="Data  for FRP-to-concrete interfacial bond strength-10 Parameters 1539.xlsx",
            sha256="25f8e58ad09664341f4b3d84efc2fbe93e87ef28d849e78b12bd3a85b993d455",
            credit="Compiled by GuiqianLi, "
            "github.com/GuiqianLi/Predictor-of-FRP-concrete-bond-strength",
            licence=_NO_LICENCE,
            reader=li_bond.read,
        ),
    )
}


def list_sources() -> pd.DataFrame:
    """List the public compilations that can be fetched. This needs no database or network.

    Returns:
        One row per source, with the columns ``source`` (its id), ``kind, rows, title, credit,
        licence, url, sha256``.

    Example:
        >>> list_sources()[["source", "rows", "licence"]]
    """
    columns = ("kind", "rows", "title", "credit", "licence", "url", "sha256")
    return pd.DataFrame(
        {"source": source.id} | {name: getattr(source, name) for name in columns}
        for source in SOURCES.values()
    )
