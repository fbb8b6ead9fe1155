"""Make the one life model of each item, which the plan, the diagrams and the charts all read."""
