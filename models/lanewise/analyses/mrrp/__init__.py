"""How to plan with product returns: MRP with recovery, against the optimal policy."""
