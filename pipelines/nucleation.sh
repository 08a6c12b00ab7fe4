#!/usr/bin/env bash
# The lattice gas's nucleation rate over the drive: two theories, and forward flux sampling.
# Metropolis rates with w0_lg = 1 make the unit of time a sweep, as in the Ising theory.
set -euo pipefail
nu=1.3333333333333333

for theory in paper ising; do
    nucleation-barrier --theory $theory --nu $nu --drive 0.06:0.42:145
done >nucleation-theory.tsv

nucleation-rate --rates metropolis --nu $nu --size 56 --rel-error 0.3 \
    --drive 0.068,0.085,0.11,0.15,0.2,0.28,0.4 >nucleation.tsv
