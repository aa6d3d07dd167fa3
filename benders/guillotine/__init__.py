"""Edge-to-edge cutting: `exact` proves, `layouts` finds good layouts, and `sawing` lists a layout's cuts."""
