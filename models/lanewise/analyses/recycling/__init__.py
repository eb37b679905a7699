"""The reward, tax and subsidies that reach a recycling target, and who pays for them."""
