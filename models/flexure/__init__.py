"""Moment capacity of beams strengthened in flexure."""

from benchdb.adapter import Model

from . import (
    aci2017,
    cnr2004,
    cnr2013,
    concretesociety2012,
    elsanadedy2014,
    fib2001,
    fib2019,
    full_composite,
    gb2010,
    lu2007,
    raoof2000,
    saidwu2008,
    smithteng2002,
    teng2003,
)
from .oller2005 import model as oller2005

MODELS: tuple[Model, ...] = (
    oller2005.MODEL,
    full_composite.MODEL,
    aci2017.MODEL,
    aci2017.WITH_PSI_F,
    *fib2001.MODELS,
    fib2019.MODEL,
    cnr2004.MODEL,
    cnr2013.MODEL,
    concretesociety2012.MODEL,
    gb2010.MODEL,
    teng2003.MODEL,
    lu2007.MODEL,
    saidwu2008.MODEL,
    elsanadedy2014.MODEL,
    smithteng2002.MODEL,
    raoof2000.MODEL,
)
