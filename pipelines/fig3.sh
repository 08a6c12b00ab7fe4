#!/usr/bin/env bash
# Figure 3: the phase diagram. The outer values of chi put the critical point at eps_b = 35 and 5.
set -euo pipefail

{
    phase-lines --chi 0 --eps-t 0:60:601 --line crossover
    phase-lines --chi 0.0514,0.1,0.14,0.197 --eps-t 0:60:601
} >fig3.tsv
phase-lines --chi 0.04:0.2:17 --line critical >fig3-critical.tsv
for preset in fig5a fig5c; do bond-params --preset $preset; done >fig3-states.tsv
