// Each module adds its part of the page, and then the page asks for its first answer.

import { begin } from "./bench.js";
import "./analyses.js";
import "./curves.js";
import "./diagram.js";
import "./inspector.js";
import "./downloads.js";
import "./files.js";
import "./structure.js";
import "./measurements.js";
import "./rows.js";
import "./line_files.js";

begin();
