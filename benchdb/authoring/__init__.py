"""Tools for people who write models, in the order in which they are used.

1. `starter` writes a plug-in file to start from (``benchdb models new``).
2. `conformance` checks that the model behaves correctly (``benchdb models check``).
3. `verification` compares it with expected values (``benchdb models verify``).
4. `explanation` shows one prediction step by step, formatted by `typesetting` (``benchdb
   explain``).
"""
