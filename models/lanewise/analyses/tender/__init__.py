"""The award of a tender with bundle bids, and feedback for those who lose."""
