"""Model: what one model says, what it covers, and where it goes wrong."""

from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from benchdb import stats
from benchdb.adapter.model import declaration
from benchdb.reporting import charts
from benchdb.reporting.hidden_models import hidden_models
from benchdb.reporting.labels import label_of, shown_value
from benchdb.reporting.leaderboard_layout import annotated
from benchdb.stats.selection.description import sample_notes

from .. import address, blocks, downloads, text
from ..filters import View
from . import calibration, evidence, groups, guidance, training, weaknesses

_TABS = {
    "formulation": "Formulation and coverage",
    "evidence": "Evidence",
    "trends": "Trends and worst cases",
    "studies": "Studies",
    "modes": "Failure modes",
    "calibrate": "Calibrate",
}


def show(view: View) -> None:
    """Draw the page."""
    board = view.remember("board", stats.leaderboard)
    declared = _declarations(view, [*board["model"], *view.sample.models])
    if not declared:
        text.notice(f"There is no {view.kind} model.")
        return
    asked = st.query_params.get("focus")
    left, right = st.columns([3, 2], vertical_alignment="center")
    with right:
        options = text.named(declared)
        model = address.one_of(
            st.selectbox, "Model", "focus", options, label_visibility="collapsed"
        )
    about, row = declared[model], board[board["model"] == model]
    with left:
        tags = [
            about.get("level"),
            about["verification"],
            about.get("origin") == "memory" and "from memory",
            f"version {about['version']}",
            about["costly"] and "costly",
        ]
        text.title(options[model], tags=filter(None, tags))
    if asked in view.sample.baselines:
        text.notice("A baseline has no page: it is a size times one constant.")
    elif asked and asked != model:
        text.notice(f"{asked} is not among the selected {view.kind} models.", "warning")
    text.small(about["citation"])
    guidance.say_what_is_hidden(view.remember("hidden", hidden_models), {})
    guidance.warn_if_stale(view)
    if model in view.sample.models:
        downloads.cite(lambda: view.store.bench.bibtex(replace(view.sample, models=(model,))))

    has_ratios = bool(row["n"].sum())
    if has_ratios:
        _headline(annotated(row).iloc[0])
    training.show(view, about)
    with address.tabs(_TABS) as tab:
        if tab == "formulation":
            _formulation(view, about, row)
        elif tab == "evidence":
            evidence.show(view.store, about)
        elif not has_ratios:
            text.notice("No selected test counts for this model. Its coverage says why.")
        elif tab == "trends":
            weaknesses.show_trends(view, model)
        elif tab == "studies":
            weaknesses.show_studies(view, model)
        elif tab == "modes":
            groups.show_modes(view, model)
        else:
            calibration.show(view, model)
    text.small(*map(text.plain, sample_notes(view.sample, plain=True)))


def _declarations(view: View, ranked: list[str]) -> dict[str, dict[str, Any]]:
    """Of the versions that were scored, best first; then of the models that never were."""
    scored = view.scores.models
    waiting = {
        name: declaration(model)
        for name, model in view.store.registry.models.items()
        if model.kind == view.kind and name not in scored
    }
    return {name: scored[name].declaration for name in ranked if name in scored} | waiting


def _headline(row: pd.Series) -> None:
    def of(column: str) -> str:
        return shown_value(column, row[column])

    rank = "not ranked" if pd.isna(row["rank"]) else f"rank {row.get('place', row['rank'])}"
    text.figures(
        [
            ("Tests", f"{row['n']:,}", f"{of('coverage')} % coverage"),
            ("Mean ratio", of("mean"), f"median {of('median')}"),
            ("COV", of("cov"), f"from {of('min')} to {of('max')}"),
            ("5 % fractile", of("p05"), f"Collins 1 %: {of('collins_p01')}"),
            ("Demerit points", of("demerit_points"), rank),
        ]
    )
    if row["sensitive_to"]:
        text.notice(f"These figures depend strongly on our {row['sensitive_to']}.", "warning")
    if row["warning"]:
        text.notice(row["warning"], "warning")
    if row["unranked"]:
        text.notice(f"It is not ranked here, as {row['unranked']}.", "warning")
    elif row["fitted"]:
        text.notice("It was fitted to some of these tests, which flatters it.", "warning")


def _formulation(view: View, about: dict[str, Any], row: pd.DataFrame) -> None:
    if about["equations"]:
        text.heading("Equations")
        with st.container(key="equations", horizontal=True, vertical_alignment="center", gap=None):
            for equation in about["equations"]:
                st.latex(equation, width="content")
    left, right = st.columns(2, gap="large")
    with left:
        text.heading("Assumptions")
        text.bullets(map(text.plain, about["assumptions"] or ["It declares none."]))
        if about["parameters"]:
            text.heading("Parameters")
            text.facts(map(_parameter, about["parameters"]))
    with right:
        _coverage(view, about["id"], row)
        text.heading("Scope")
        text.facts(
            {
                "Fitted on": ", ".join(about["fitted_on"]),
                "Variant of": text.plain(about["variant_of"]),
                "Limits": "\n".join(f"– {text.plain(reason)}" for reason in about["scope"]),
                "Needs": _labels(about["required"]),
                "Also uses": _labels(about["optional"]),
            }.items()
        )


def _labels(columns: list[str]) -> str:
    return "; ".join(map(label_of, columns))


def _parameter(item: dict[str, Any]) -> tuple[str, str]:
    value = f"{shown_value('value', item['value'])} {item['unit']}".strip()
    bounds = "From {:g} to {:g}.".format(*item["bounds"]) if item["bounds"] else ""
    choices = f"One of {', '.join(item['choices'])}." if item["choices"] else ""
    return item["name"], f"{value or 'blank'}  ·  {item['description']} {bounds}{choices}"


def _coverage(view: View, model: str, row: pd.DataFrame) -> None:
    if row.empty:
        text.notice("It has no scores yet. Score it on the Runs page.")
        st.button("Go to Runs", on_click=address.go, args=["runs"])
        return
    if not guidance.has_tests(view):
        return
    blocks.figure("Coverage", "coverage", charts.coverage_chart(row))
    outcomes = view.scores.predictions[model][["status", "reason"]].take(view.sample.rows)
    counts = outcomes.dropna().astype("str").value_counts()
    if len(counts):
        text.facts(
            [
                (f"{n:,} {status.replace('_', ' ')}", text.plain(why))
                for (status, why), n in counts[:8].items()
            ]
        )
        text.small(f"Rarer reasons: {len(counts) - 8}." if len(counts) > 8 else "")
