site_name: rmfs-gym
site_description: Gymnasium environments for robotic mobile fulfillment systems
strict: true
use_directory_urls: false  # so that the site works from a folder
hooks: [docs/site_hooks.py]
exclude_docs: |
  /*.py
  __pycache__/
not_in_nav: |
  /examples/
  /configs/
  /agents/
  /benchmarks/
validation: {omitted_files: warn, absolute_links: warn, unrecognized_links: warn, anchors: warn}

theme:
  name: material
  font: false
  icon: {logo: material/warehouse}
  palette: {primary: blue grey, accent: deep orange}
  features: [content.code.copy, navigation.footer, navigation.sections, navigation.tabs]
extra_css: [site.css]
markdown_extensions:
  - toc: {permalink: true}
  - pymdownx.highlight: {pygments_lang_class: true}
  - pymdownx.superfences

nav:
  - Start:
      - index.md
      - Concepts and glossary: concepts.md
      - Train an agent: start-learning.md
      - Compare rules and optimizers: start-rules.md
      - Make a business case: your-warehouse.md
      - faq.md
      - Notebooks:
          - examples/notebooks/train-an-agent.ipynb.md
          - examples/notebooks/write-a-rule.ipynb.md
          - examples/notebooks/size-and-slot.ipynb.md
  - Environments:
      - The interface: environments.md
      - Real time: realtime.md
      - Waves: waves.md
      - Reallocation: allocation.md
      - Cobots: cobots.md
      - The graph, and graph agents: graph.md
      - Many agents: multi-agent.md
  - Baselines:
      - evaluation.md
      - training.md
      - fast-ppo.md
      - sweeps.md
  - Your own method:
      - own-network.md
      - imitation.md
      - forks.md
      - curriculum.md
      - own-rules.md
  - Benchmark:
      - track.md
      - suite.md
      - Measurements: benchmarks.md
      - fidelity.md
  - Your warehouse:
      - scenarios.md
      - formats.md
      - traffic.md
      - Shifts and batteries: operations.md
      - Bad days and deadlines: disruptions.md
      - Slotting: slotting.md
      - events.md
  - Reference:
      - Python: reference-python.md
      - Commands: reference-commands.md
      - Configs: reference-configs.md
      - RMFS-Realtime-v0: reference-realtime.md
      - RMFS-Realtime-v1: reference-realtime-v1.md
      - RMFS-Wave-v0: reference-wave.md
      - RMFS-Allocation-v0: reference-allocation.md
      - RMFS-Cobots-v0: reference-cobots.md
  - Project:
      - architecture.md
      - CONTRIBUTING.md
      - CHANGELOG.md
