"""Each module that adds to the table of requests."""

import hfpath.report.workbench.analysis_requests
import hfpath.report.workbench.catalogue_picker
import hfpath.report.workbench.definition_rows
import hfpath.report.workbench.edit_requests
import hfpath.report.workbench.export_requests
import hfpath.report.workbench.file_requests
import hfpath.report.workbench.line_files
import hfpath.report.workbench.result_requests
import hfpath.report.workbench.structure_requests  # noqa: F401
