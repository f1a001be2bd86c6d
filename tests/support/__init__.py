"""Generators and plain, slow twins of the library, which the tests compare it with."""
