"""Freight as carriers price it: rate cards, and rates fitted to invoices."""
