"""What the records that search for design points share."""
