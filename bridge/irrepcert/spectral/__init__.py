"""The default certificates, proved in docs/certificates.md. Arrays in, bounds out: no I/O and no host."""

from .run import run

__all__ = ["run"]
