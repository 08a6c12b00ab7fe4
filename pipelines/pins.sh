#!/usr/bin/env bash
# A few permanently closed bonds among 4096 sites shorten the wait for a nucleus.
set -euo pipefail

for pins in 0 4 8 16; do
    bond-sites --size 64 --pin-count $pins |
        lgkmc --sites - --nu 1.4 --drive 0.28 --runs $((8 * ${RUNS:-8})) --stop-phi 0.5 --every 1 |
        avg-shift --waits
done >pins.tsv
