"""Certificates: their data, and the checker."""

from .certificate import Certificate, CheckResult, check_certificate

__all__ = ["Certificate", "CheckResult", "check_certificate"]
