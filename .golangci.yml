version: "2"
run:
  tests: true
linters:
  default: standard
  enable:
    - errorlint
    - gochecknoglobals
    - gocritic
    - gocyclo
    - lll
    - makezero
    - misspell
    - nilerr
    - revive
    - unconvert
    - unparam
  settings:
    gocyclo:
      min-complexity: 18
    lll:
      line-length: 120
    misspell:
      locale: UK
      ignore-rules: [minimize, maximize, optimize, favorite, color, center, dialog, license, analyze, normalize, initialize]
  exclusions:
    rules:
      # Output to a terminal, a buffer or a hash: the first has nowhere to report an error, the others keep theirs.
      - linters: [errcheck]
        text: 'fmt\.Fprint'
formatters:
  enable:
    - gofmt
