"""Linear responses to irregular seas: extremes, design waves and fatigue. Formulas come from the rule files."""
