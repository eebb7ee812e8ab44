"""A visitor to the dashboard, without a browser; and made-up tests to show them."""

import html
import json
import re
from importlib import resources

import pandas as pd
from streamlit.testing.v1 import AppTest

MARKUP = "<img src=x onerror=alert(1)> **bold** [link](https://example.invalid) :red[red] $x$"


class Visit:
    def __init__(self, parameters):
        script = resources.files("benchdb.dashboard") / "app.py"
        self.app = AppTest.from_file(str(script), default_timeout=300)
        self.app.query_params.update(parameters)
        self.run()

    def run(self):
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

    def upload(self, name, content, label="File of tests"):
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
        without_style = re.sub(r"<style>.*?</style>", "", self.markup, flags=re.S)
        return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", without_style)).split())

    def table(self, *columns):
        """The first table that has these columns."""
        return next(t.value for t in self.app.dataframe if set(columns) <= set(t.value.columns))

    def by_model(self, *columns):
        """That table by the models' ids, though the page shows their titles."""
        table = self.table("model", *columns)
        ids = {title: name for name, title in self.app.session_state["titles"].items()}
        titles = table["model"].str.replace(r" \[[^]]*\]$", "", regex=True)
        return table.set_index(titles.map(ids)).drop(columns="model")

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
