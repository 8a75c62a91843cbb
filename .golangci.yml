version: "2"

run:
  timeout: 15m
  allow-parallel-runners: true

linters:
  default: standard
  enable:
    - depguard
    - forbidigo
  settings:
    # Each group of internal/ imports only the public packages and the groups before it:
    # base, mission, flight, record, setup, sim, ui. Tests are exempt.
    # In a lax list, the longest prefix that matches an import decides.
    depguard:
      rules:
        public:
          list-mode: lax
          files:
            - "${base-path}/autopilot/**"
            - "${base-path}/bearings/**"
            - "${base-path}/calib/**"
            - "${base-path}/examples/**"
            - "${base-path}/guidance/**"
            - "${base-path}/recordings/**"
            - "${base-path}/vision/**"
            - "!$test"
          allow:
            - github.com/weber/weber/internal/base/
          deny:
            - pkg: github.com/weber/weber/internal/
              desc: a public package imports only internal/base
        base:
          list-mode: lax
          files:
            - "${base-path}/internal/base/**"
            - "!$test"
          allow:
            - github.com/weber/weber/internal/base
          deny:
            - pkg: github.com/weber/weber/internal/
              desc: internal/base imports no other group
        mission:
          list-mode: lax
          files:
            - "${base-path}/internal/mission/**"
            - "!$test"
          allow:
            - github.com/weber/weber/internal/base
            - github.com/weber/weber/internal/mission
          deny:
            - pkg: github.com/weber/weber/internal/
              desc: internal/mission imports only itself and the groups before it
        flight:
          list-mode: lax
          files:
            - "${base-path}/internal/flight/**"
            - "!$test"
          allow:
            - github.com/weber/weber/internal/base
            - github.com/weber/weber/internal/mission
            - github.com/weber/weber/internal/flight
          deny:
            - pkg: github.com/weber/weber/internal/
              desc: internal/flight imports only itself and the groups before it
        record:
          list-mode: lax
          files:
            - "${base-path}/internal/record/**"
            - "!$test"
          allow:
            - github.com/weber/weber/internal/base
            - github.com/weber/weber/internal/mission
            - github.com/weber/weber/internal/flight
            - github.com/weber/weber/internal/record
          deny:
            - pkg: github.com/weber/weber/internal/
              desc: internal/record imports only itself and the groups before it
        setup:
          list-mode: lax
          files:
            - "${base-path}/internal/setup/**"
            - "!$test"
          allow:
            - github.com/weber/weber/internal/base
            - github.com/weber/weber/internal/mission
            - github.com/weber/weber/internal/flight
            - github.com/weber/weber/internal/record
            - github.com/weber/weber/internal/setup
          deny:
            - pkg: github.com/weber/weber/internal/
              desc: internal/setup imports only itself and the groups before it
        sim:
          list-mode: lax
          files:
            - "${base-path}/internal/sim/**"
            - "!$test"
          allow:
            - github.com/weber/weber/internal/base
            - github.com/weber/weber/internal/mission
            - github.com/weber/weber/internal/flight
            - github.com/weber/weber/internal/record
            - github.com/weber/weber/internal/setup
            - github.com/weber/weber/internal/sim
          deny:
            - pkg: github.com/weber/weber/internal/
              desc: internal/sim imports only itself and the groups before it
        ui:
          list-mode: lax
          files:
            - "${base-path}/internal/ui/**"
            - "!$test"
          allow:
            - github.com/weber/weber/internal/base
            - github.com/weber/weber/internal/mission
            - github.com/weber/weber/internal/flight
            - github.com/weber/weber/internal/record
            - github.com/weber/weber/internal/setup
            - github.com/weber/weber/internal/sim
            - github.com/weber/weber/internal/ui
          deny:
            - pkg: github.com/weber/weber/internal/
              desc: internal/ui imports only itself and the groups before it
        testenv:
          list-mode: lax
          files:
            - "${base-path}/**"
            - "!${base-path}/internal/testenv/**"
            - "!$test"
          deny:
            - pkg: github.com/weber/weber/internal/testenv
              desc: only tests import internal/testenv
        # The parts of internal/mission that flight may import are held to the same rule.
        no-truth-in-flight:
          list-mode: lax
          files:
            - "${base-path}/internal/flight/**"
            - "${base-path}/internal/mission/*.go"
            - "${base-path}/internal/mission/params/**"
            - "!$test"
          deny:
            - pkg: github.com/weber/weber/internal/mission/scenario
              desc: flight code never sees a scenario's world
            - pkg: github.com/weber/weber/internal/mission/missionfile
              desc: it reads a scenario's world; take a mission.Mission
        # Replay is exact only without cgo, vision, os, net, syscall and math/rand, so this list names all that is allowed.
        step-function:
          list-mode: strict
          files:
            - "${base-path}/internal/flight/control/**"
            - "${base-path}/guidance/**"
            - "${base-path}/bearings/**"
            - "${base-path}/internal/base/bootclock/**"
            - "${base-path}/internal/base/geom/**"
            - "${base-path}/internal/mission/script/**"
            - "!$test"
          allow:
            - cmp$
            - errors$
            - fmt$
            - iter$
            - maps$
            - math$
            - math/bits$
            - slices$
            - sort$
            - strconv$
            - strings$
            - time$
            - go.starlark.net/lib/math$
            - go.starlark.net/resolve$
            - go.starlark.net/starlark$
            - go.starlark.net/starlarkstruct$
            - go.starlark.net/syntax$
            - gonum.org/v1/gonum/
            - github.com/weber/weber/autopilot$
            - github.com/weber/weber/bearings
            - github.com/weber/weber/calib$
            - github.com/weber/weber/guidance
            - github.com/weber/weber/internal/base/bootclock$
            - github.com/weber/weber/internal/base/geom$
            - github.com/weber/weber/internal/flight/control
            - github.com/weber/weber/internal/mission$
            - github.com/weber/weber/internal/mission/script$
    forbidigo:
      analyze-types: true
      forbid:
        - pattern: ^time\.(Now|Since|Until|Sleep|After|AfterFunc|Tick|NewTimer|NewTicker|Local|LoadLocation)$
          msg: the step function reads no clock; the time is one of its inputs
        - pattern: ^(fmt\.(Print|Scan).*|print|println)$
          msg: the step function does no I/O; return an event
  exclusions:
    rules:
      - linters: [forbidigo]
        path-except: ^(internal/flight/control|internal/base/geom|guidance|bearings)/
      - linters: [forbidigo]
        path: _test\.go$

formatters:
  enable:
    - gofmt

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
