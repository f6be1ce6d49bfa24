"""The package's version, stamped on everything that it saves."""

__version__ = "0.3.0"
