"""Single executions of a plan in full: what happened when, what it cost, and why.

`player.Player` makes them, under overruns or breakdowns alike; `run.PlayedRun` is one of them.
"""
