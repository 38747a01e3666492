"""The HTML report, and the sections of it that the workbench shows too.

``channel_section.py`` turns a budget's views into HTML, and ``result_section.py`` those of any
result.
"""
