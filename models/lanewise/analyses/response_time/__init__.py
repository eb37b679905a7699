"""What a week of lead time is worth, and which source to buy from."""
