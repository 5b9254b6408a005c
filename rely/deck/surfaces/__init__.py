"""What EXDS, RSF, SOBO and MOMS share."""
