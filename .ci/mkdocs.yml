# The manual as a site: mkdocs serve --config-file .ci/mkdocs.yml
site_name: fleetopt
docs_dir: ../docs
site_dir: ../dist/manual
use_directory_urls: false

theme:
  name: material
  font: false # The theme's own fonts would come from the internet.
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]

extra_css: [site.css]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Contents: index.md
  - Tutorial:
      - A first study: tutorial.md
      - Gallery: gallery.md
  - How-to guides:
      - Design a ship or a fleet:
          - Judge one design: evaluate.md
          - Find the best design: optimise.md
          - Price a regulation: compare.md
          - Map the feasible region: map.md
          - Explore in the browser: explore.md
          - Vary the assumptions: sweep.md
      - Analyse a given ship:
          - Hydrostatics: hydro.md
          - Intact stability: check.md
          - Strength, draught and view: strength.md
          - Damage stability: damage.md
      - Load a ship:
          - The best-paying cargo: load.md
          - Container capacity: capacity.md
          - A master stowage plan: stow.md
      - Work in Python: python.md
      - Upgrade from 1.0: upgrading.md
      - Contribute: contributing.md
  - Reference:
      - Nomenclature: nomenclature.md
      - Conventions: conventions.md
      - Input files:
          - The study file: study-file.md
          - The ship file: ship-file.md
          - Hull files: hull-files.md
          - Booklets: booklets.md
          - Tanks and holds: spaces.md
          - The vessel file: vessel-file.md
          - Tables: tables.md
          - Limits on input: limits.md
      - Every key:
          - Of a study: study-keys.md
          - Of a ship or vessel: ship-keys.md
          - Of a voyage: voyage-keys.md
      - Rule sets: rules.md
      - The Python API: api.md
  - Methods:
      - Hull forms and GZ: geometry.md
      - The fleet model: fleet-model.md
      - Ship types: ship-types.md
      - Regulations in a design: regulations.md
      - Second-generation criteria: second-generation.md
      - Validation: validation.md
      - The paper, reproduced: paper.md
      - Performance: performance.md
      - Architecture: architecture.md
