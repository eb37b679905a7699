"""From raw shipment lines to a costed picture of today's network."""
