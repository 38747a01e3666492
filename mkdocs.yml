site_name: hfpath
site_description: Power-line carrier paths, from nameplates and measurements to margins and level sheets
site_dir: build/manual
strict: true
use_directory_urls: false
hooks: [scripts/site_hooks.py]
watch: [README.md, CONTRIBUTING.md]
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # the reader's own fonts, so that nothing is fetched
  palette: {primary: blue grey, accent: blue}
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
extra_css: [site.css]
plugins: [search]
markdown_extensions:
  - pymdownx.highlight: {pygments_lang_class: true}
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 3}

nav:
  - Start:
      - Overview: index.md
      - A first path: first-path.md
      - The workbench: workbench.md
      - Python: python.md
  - Follow a whole job:
      - A blocking scheme: blocking-scheme.md
      - A digital link: digital-link.md
      - A trap from its measurement: trap-from-bridge.md
      - Calibrating a path: calibration.md
  - Describe a path:
      - Kinds of path: paths.md
      - Stations: stations.md
      - Carrier channels: carrier-channels.md
      - Conductors, towers and coax: hardware.md
      - High-voltage cables: cables.md
      - Surveyed routes: routes.md
      - Importing line data: importing.md
  - See how it behaves:
      - The report and plots: report.md
      - Level sheets and probes: probes.md
      - The hand method: hand-method.md
      - Worst cases and best phases: studies.md
      - Corona noise: noise.md
      - Transients: transients.md
  - Choose equipment and frequencies:
      - Traps, filters and hybrids: equipment.md
      - Tuning: tuning.md
      - Margins and frequency plans: planning.md
  - Work with measurements:
      - Measured data: measured-data.md
      - Diagnosing a path: diagnosis.md
  - Work with other programs:
      - Another simulator: cosimulation.md
      - SPICE models of parts: spice-models.md
      - Touchstone files: touchstone.md
  - Judge the results:
      - Line physics: physics.md
      - Line models in the netlist: line-models.md
      - Validation: validation.md
      - Performance: performance.md
      - Limits: limits.md
  - Look something up:
      - The path description: format.md
      - Command line: commands.md
      - Python reference: reference.md
      - Glossary: glossary.md
  - Change hfpath:
      - Architecture: architecture.md
      - Contributing: contributing.md
