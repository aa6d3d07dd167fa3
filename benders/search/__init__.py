"""What engines share: the board, the stop signal, and the portfolio that gives them turns. Start at `run`."""
