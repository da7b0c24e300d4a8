# Every hook is a make target, so it runs the project's own pinned tools, as CI does.
repos:
  - repo: local
    hooks:
      - id: lint
        name: make lint
        entry: make lint
        language: system
        pass_filenames: false
        files: \.(py|m?js|json|toml)$
      - id: quick
        name: make quick
        entry: make quick
        language: system
        pass_filenames: false
        files: ^(nutikas_live|templates|static|tests)/
