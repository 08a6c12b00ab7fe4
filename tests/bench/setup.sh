#!/usr/bin/env bash
# From a site table to the first row of lgkmc, a site costs no more among a million than among few.
# shellcheck source=tests/bench/common.bash
source "$(dirname "$0")/common.bash"

for lattice in square random; do
    bond-sites --lattice "$lattice" --size 1000 >large.tsv
    bond-sites --lattice "$lattice" --size 250 >small.tsv
    start='lgkmc --runs 1 --threads 1 --time 1e-9 --sites'
    read -r large small < <(race cpu 2 "$start large.tsv" "for _ in {1..16}; do $start small.tsv; done")
    row "set-up of a million $lattice sites" "16 times 62500 sites" "$large" "$small" s '<=1.5'
done
