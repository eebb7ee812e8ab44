"""Train learners, and score them by grouped k-fold cross-validation by study.

1. `training_set` reads the tests and chooses the training rows.
2. `leakage` rejects extra columns that reveal the result.
3. `cross_validation` assigns studies to folds, and predicts each fold from the others.
4. `fitting` computes the features and makes each fit, calling the user's estimator through
   `estimators`.
"""
