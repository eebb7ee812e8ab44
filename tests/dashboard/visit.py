"""A visitor to the dashboard, without a browser; and made-up tests to show them."""

import html
import json
import re
from importlib import resources
from unittest import mock

import pandas as pd
import pyarrow as pa
import streamlit as st
from streamlit.testing.v1 import AppTest

MARKUP = "<img src=x onerror=alert(1)> **bold** [link](https://example.invalid) :red[red] $x$"


class Visit:
    def __init__(self, parameters):
        script = resources.files("benchdb.dashboard") / "app.py"
        self.app = AppTest.from_file(str(script), default_timeout=300)
        self.app.query_params.update(parameters)
        self.run()

    def run(self):
        """Draw the page. What makes each download is kept in ``files``, by file name."""
        self.files, draw = {}, st.download_button

        def note(label, data, file_name=None, **more):
            self.files[file_name] = data
            return draw(label, data, file_name, **more)

        with mock.patch("streamlit.download_button", note):
            self.app.run()
        assert not self.app.exception, [error.value for error in self.app.exception]
        return self

    def widget(self, kind, label):
        [found] = [each for each in self.app.get(kind) if each.label == label]
        return found

    def set(self, kind, label, value):
        self.widget(kind, label).set_value(value)
        return self.run()

    def press(self, label):
        self.widget("button", label).click()
        return self.run()

    def upload(self, name, content, label="Spreadsheet or paper"):
        return self.set("file_uploader", label, (name, content, "application/octet-stream"))

    @property
    def url(self):
        """Each parameter's values, as a list."""
        given = self.app.query_params.items()
        return {name: [value] if isinstance(value, str) else list(value) for name, value in given}

    @property
    def buttons(self):
        """Those that can be pressed."""
        return {button.label for button in self.app.button if not button.disabled}

    @property
    def markup(self):
        return " ".join(element.proto.body for element in self.app.get("html"))

    @property
    def text(self):
        without_style = re.sub(r"<(style|script)>.*?</\1>", "", self.markup, flags=re.S)
        return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", without_style)).split())

    def table(self, *columns):
        """The first table that has these columns."""
        return next(t.value for t in self.app.dataframe if set(columns) <= set(t.value.columns))

    def wrapped(self, *headings):
        """The first table of wrapping text that has these headings, with its cells as shown."""
        for table in re.findall('<table class="wrapped">(.*?)</table>', self.markup, re.S):
            head, *rows = (
                [html.unescape(cell) for cell in re.findall("<t[hd][^>]*>(.*?)</t[hd]>", row, re.S)]
                for row in re.findall("<tr>(.*?)</tr>", table, re.S)
            )
            if set(headings) <= set(head):
                return pd.DataFrame(rows, columns=head)
        raise AssertionError(f"No table has {headings}.")

    def ids(self, titles):
        """The ids of the models that the page calls by these titles."""
        ids = {title: name for name, title in self.app.session_state["titles"].items()}
        return titles.str.replace(r" \[[^]]*\]$", "", regex=True).map(ids)

    def wrapped_by_model(self, *headings):
        table = self.wrapped("Model", *headings)
        return table.set_index(self.ids(table["Model"]))

    def drawn(self, *columns):
        """The first table of data in a chart that has these columns, with ids for its models."""
        for chart in self.app.get("vega_lite_chart"):
            for dataset in chart.proto.datasets:
                table = pa.ipc.open_stream(dataset.data.data).read_pandas()
                if set(columns) <= set(table):
                    return (
                        table.assign(model=self.ids(table["model"])) if "model" in table else table
                    )
        raise AssertionError(f"No chart has {columns}.")

    def by_model(self, *columns):
        """That table by the models' ids, though the page shows their titles."""
        table = self.table("model", *columns)
        return table.set_index(self.ids(table["model"])).drop(columns="model")

    @property
    def leaderboard(self):
        return self.by_model("demerit_points", "mean")

    @property
    def charts(self):
        return [json.loads(chart.proto.spec) for chart in self.app.get("vega_lite_chart")]


def made_up_beams(count, **columns):
    """NSM beams, a little different each, that are all far weaker than any model says."""
    return pd.DataFrame(
        {
            "specimen": [f"made-up {n}" for n in range(count)],
            "study": [f"Made-up study {n % 6}" for n in range(count)],
            "technique": "NSM",
            "frp_shape": "strip",
            "fc_mpa": [30.0 + n % 20 for n in range(count)],
            "web_width_mm": 200.0,
            "frp_height_mm": [160.0 + 7 * n % 139 for n in range(count)],
            "frp_width_mm": 10.0,
            "frp_thickness_mm": 1.4,
            "frp_modulus_gpa": 165.0,
            "frp_strength_mpa": 2900.0,
            "frp_spacing_mm": [90.0 + 3 * n for n in range(count)],
            "frp_angle_deg": 90.0,
            "frp_shear_kn": [12.0 + n % 7 for n in range(count)],
        }
        | columns
    )
