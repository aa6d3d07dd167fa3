"""Items, problems, results and their verification. Knows no solver. Start at `problems`."""
