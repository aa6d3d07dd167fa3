import os

from preprocess.isolation import Child


def test_calls_do_not_come_by_standard_input():
    """On Windows, a thread that reads it would hang the first import of NumPy."""
    child = Child()
    try:
        assert child.call(200, os.read, 0, 1) == b""
    finally:
        child.close()
