"""Plots that explain one prediction, described as data so that any front end can draw them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from numpy.typing import ArrayLike

from benchdb.adapter.batch import Batch
from benchdb.adapter.parameters import Parameters


@dataclass(frozen=True)
class Series:
    """One line or set of points in a `Picture`.

    Attributes:
        label: The name in the legend.
        x: The horizontal coordinates, in drawing order. NaN breaks the line.
        y: The vertical coordinates, of the same length.
        style: How to draw it. An ``area`` is filled down to y = 0.
    """

    label: str
    x: ArrayLike
    y: ArrayLike
    style: Literal["line", "dashed", "area", "points"] = "line"


@dataclass(frozen=True)
class Picture:
    """One plot, as returned by a model's ``explain`` function.

    Attributes:
        title: The heading.
        x_label: The label of the horizontal axis, with its unit.
        y_label: The label of the vertical axis, with its unit.
        series: The lines and points to draw.
        caption: The text that goes with the plot.
        equal_axes: Whether both axes have the same scale, for drawings to scale.

    Example:
        >>> law = Series("bilinear law", x=[0, 0.05, 0.2], y=[0, 5, 0])
        >>> picture = Picture("Bond-slip law", "Slip (mm)", "Bond stress (MPa)", (law,))
    """

    title: str
    x_label: str
    y_label: str
    series: tuple[Series, ...]
    caption: str = ""
    equal_axes: bool = False


@dataclass(frozen=True)
class Case:
    """One scored specimen, as passed to a model's ``explain`` function.

    Attributes:
        x: The inputs, as a batch of one row.
        p: The parameter values.
        measured: The test result, in kN, or kNm for flexure; NaN if there is none.
        predicted: The prediction, in the same unit.
        details: This specimen's values from `Result.details`.
    """

    x: Batch
    p: Parameters
    measured: float
    predicted: float
    details: Mapping[str, Any] = field(default_factory=dict)
