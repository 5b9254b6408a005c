"""The cheapest design whose safety indices all reach a target."""
