"""From the records of AQUA, SOFIMSHA, SOFILOAD and ASE to what the solver takes."""
