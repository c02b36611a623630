# The checks of CI, with the versions that `./run test` installs in .venv.
repos:
  - repo: local
    hooks:
      - id: ruff
        name: ruff
        entry: .venv/bin/ruff check --fix
        language: system
        types: [python]
      - id: format
        name: format
        entry: .venv/bin/ruff format
        language: system
        types: [python]
      - id: imports
        name: import direction
        entry: .venv/bin/lint-imports
        language: system
        files: ^bci_robot/
        pass_filenames: false
      - id: mypy
        name: mypy
        entry: .venv/bin/mypy
        language: system
        files: ^bci_robot/
        pass_filenames: false
