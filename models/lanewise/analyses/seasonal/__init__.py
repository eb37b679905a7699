"""Plants, warehouses and retailers over the periods of a season."""
