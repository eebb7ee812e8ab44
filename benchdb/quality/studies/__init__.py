"""Which tests come from one programme: spellings of a study, and series where none is named."""
