"""Each module that adds to the table of requests."""

import hfpath.report.workbench.edit_requests
import hfpath.report.workbench.file_requests
import hfpath.report.workbench.result_requests  # noqa: F401
