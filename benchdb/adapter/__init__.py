"""The interface for model authors: a model is a declaration plus one vectorised function.

The modules, in the order in which they act:

1. `model` declares a model, with `parameters`, `ranges` and `evidence`. `learner` and
   `learner_features` declare a model that benchdb trains.
2. `engine` evaluates the model on a table, and passes it the inputs as a `batch`.
3. `steps` records intermediate values while one prediction is being explained.
4. `outcome` holds the results, with a `status` for each row. `picture` describes plots of them.

`design` is separate: it holds the inputs and results of a laminate design.
"""

import lazy_loader

# __init__.pyi lists the names. Each is imported on first use, so that commands start quickly.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
