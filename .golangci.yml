version: "2"
linters:
  default: standard
  enable:
    - bodyclose
    - containedctx
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - forcetypeassert
    - gocritic
    - intrange
    - lll
    - misspell
    - noctx
    - nolintlint
    - revive
    - testifylint
    - unconvert
    - unparam
    - usetesting
  settings:
    depguard:
      rules:
        imports-point-one-way:
          files: ["**/internal/**"]
          deny:
            - pkg: github.com/uncv-go/uncv/transcode
              desc: transcode joins the internal packages, and none of them may know of it
    lll:
      line-length: 120
      tab-width: 4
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
