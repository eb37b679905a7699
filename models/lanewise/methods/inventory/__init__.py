"""What the stock analyses share: demand histories, forecasts, distributions and replays."""
