#!/usr/bin/env bash
# A seeded domain grows until it has used up its mobile ligands; slow ligands starve it earlier.
set -euo pipefail

grow() { lgkmc --size 64 --nu 2 --drive 0.9 --init disc --radius 800 --time 60 "$@"; }
average() { grow --runs "${RUNS:-8}" --every 0.25 "$@" | avg-shift --at none; }

average >ligands-fixed.tsv
for ligands in 3900 3200 2600 2000; do average --ligands $ligands --diffusion 1e5; done >ligands.tsv
average --ligands 2600 --diffusion 1e4 >ligands-slow.tsv
grow --ligands 2600 --diffusion 1e4 --runs 1 --snapshot end >ligands-snapshot.tsv
