"""Refitting a model's parameters on the selected tests, and keeping the result as a variant."""

from functools import partial

import streamlit as st

from benchdb._util.progress import Progress
from benchdb.api.bench import Bench
from benchdb.stats import Calibration

from .. import access, blocks, text, work
from ..filters import View


def show(view: View, model: str) -> None:
    """Draw the tab."""
    installed = view.store.registry.models.get(model)
    bounded = [item.name for item in installed.parameters if item.bounds] if installed else []
    if not installed or installed.costly or not bounded:
        text.notice("Only an installed, quick model with bounds on a parameter can be refitted.")
        return
    if not access.editing("calibrate a model"):
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        free = st.multiselect(
            "Parameters to refit", bounded, placeholder="All with bounds", key=f"free-{model}"
        )
        # Only a fit of these very data is shown.
        asked = (model, view.selection, view.store.state, tuple(free))
        fits: dict[object, Calibration] = st.session_state.setdefault("fits", {})

        def fit(progress: Progress, _: work.Say) -> None:
            result = view.store.bench.calibrate(
                model, view.selection, parameters=free, progress=progress
            )
            fits.clear()
            fits[asked] = result

        st.button("Calibrate", type="primary", on_click=work.start, args=["Calibrating", fit])
    if asked in fits:
        _result(view, fits[asked])
    else:
        text.small(
            "It also refits with whole studies held out, to show the error on tests "
            "it has not seen. Nothing is stored until you save."
        )


def _result(view: View, fit: Calibration) -> None:
    columns = ["parameters", "n", "mean", "cov", "p05", "demerit_points", "log_error"]
    blocks.table("Error before and after", "calibration", fit.errors, columns, caption=fit.notes)
    blocks.table("Fitted parameters", "fitted-parameters", fit.parameters)

    def save() -> None:
        work.start("Saving", partial(_save, view.store.bench, fit, st.session_state[key].strip()))

    key = f"variant-{fit.model}"
    with (
        st.form("variant", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        st.text_input("Name of the variant", f"{fit.model}-fitted", key=key)
        st.form_submit_button("Save and score", on_click=save)


def _save(bench: Bench, fit: Calibration, name: str, progress: Progress, say: work.Say) -> None:
    bench.save_fit(fit, name)
    say(f"Saved {name}, marked as fitted on {', '.join(fit.fitted_on)}.", "success")
    work.rescore(bench, progress, say, models=[name])
