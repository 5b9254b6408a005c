"""The report to hand in: one self-contained page."""

from rely.report.html.page import html_text

__all__ = ["html_text"]
