"""The errors that driving Octave or MATLAB can raise."""

from ..hosts.drive.errors import HostClosedError, HostError, HostInputError, HostMissingError, HostTimeoutError

__all__ = ["HostClosedError", "HostError", "HostInputError", "HostMissingError", "HostTimeoutError"]
