version: "2"
linters:
  default: standard
  enable:
    - bodyclose
    - containedctx
    - copyloopvar
    - durationcheck
    - errorlint
    - forcetypeassert
    - gocritic
    - intrange
    - misspell
    - noctx
    - nolintlint
    - revive
    - testifylint
    - unconvert
    - unparam
    - usetesting
  settings:
    gocritic:
      # Some four-character codes end in a space.
      disabled-checks: [mapKey]
    testifylint:
      # It asks for require inside goroutines, where that must not be used.
      disable: [require-error]
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    rules:
      # These are about the code that cgo generates.
      - path: bindings/internal/av/
        text: "dupSubExpr|underef"
formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/uncv-go/uncv]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
