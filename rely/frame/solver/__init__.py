"""Linear statics of bars and springs, in kN, m and rad. Arrays in, arrays out: no records and no files.

Six components always run: translations along x, y and z, then rotations about them.
"""
