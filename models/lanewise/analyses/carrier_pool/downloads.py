"""The action list as a file."""

from lanewise.assessment.downloads import action_workbook

__all__ = ["action_workbook"]
