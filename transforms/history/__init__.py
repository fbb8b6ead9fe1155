"""Events in; stops, KPIs, the Pareto, lives and findings out. `measure` is the door."""
