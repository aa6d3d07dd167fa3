"""Ruin and recreate in one container or in many, after Gardeyn and Wauters (2022).

Start at `squeeze`. The `kernel` moves pieces between sheets, each a cut tree (`trees`) or a free layout (`spaces`).
"""
