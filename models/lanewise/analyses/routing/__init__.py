"""Which routes should the vans drive? Time windows with delivery and pick-up in one visit."""
