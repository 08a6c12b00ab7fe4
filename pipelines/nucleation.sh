#!/usr/bin/env bash
# The lattice gas's nucleation rate over the drive: two theories, and forward flux sampling.
# Metropolis rates with w0_lg = 1 make the unit of time a sweep, as in the Ising theory.
set -euo pipefail
nu=1.3333333333333333

for theory in paper ising; do
    nucleation-barrier --theory $theory --nu $nu --drive 0.06:0.42:145
done >nucleation-theory.tsv

# The lattice must hold a nucleus with room to spare, and yet rarely two at once.
sample() { nucleation-rate --rates metropolis --nu $nu --rel-error 0.3 --size "$1" --drive "$2"; }
{
    sample 56 0.068,0.085
    sample 40 0.11,0.15
    sample 24 0.2,0.28,0.4
} >nucleation.tsv
