"""What the records that estimate Pf by sampling share."""
