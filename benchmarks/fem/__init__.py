"""The finite-element solvers that make the full-wave references. They need `pip install ngsolve`.

They share no code with hornlib's solver, and take nothing from hornlib but the shape of the horn.

    quarter          any horn, as a quarter in three dimensions
    cornered         the shapes that `quarter` needs for rectangular sections
    revolution       a circular horn, as a body of revolution
    runs             what the two solvers share: the wall's impedance and the form of a run
    remake           the command that solves a reference in notebooks/data again, and compares the two runs
    circular_tables  the command that makes the tables of circular horns in tests/data
    __main__         the command that solves a new horn in three dimensions
"""
