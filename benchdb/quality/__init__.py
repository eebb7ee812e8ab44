"""Suspect values, physical bounds, duplicates and programmes, and the user's last word on each."""
