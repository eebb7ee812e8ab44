"""Training learners, so that each test is predicted by a fit that never saw its study."""
