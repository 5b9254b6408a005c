"""The samplers: each returns an Estimate of the failure probability with its error."""
