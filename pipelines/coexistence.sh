#!/usr/bin/env bash
# Coexistence over chi at nu = 1.2: the paper's line, the exact one, and where a simulated stripe
# stands still. `drive` is eps_b less that of the paper's line.
set -euo pipefail
export LC_ALL=C # awk follows the locale
PATH=$PATH:$(dirname "$(realpath "$0")")

for theory in paper exact; do
    phase-lines --theory $theory --line coexistence --nu 1.2 --chi 0.04:0.13:46
done >coexistence.tsv

# Stripes on both sides of the exact line. Half of them are meant to shrink: no need to be warned.
# Each point has its own seed, since the error below takes the runs to be independent.
seed=0
for chi in 0.05 0.07 0.085 0.1 0.12; do
    for drive in $(phase-lines --theory exact --nu 1.2 --chi $chi | pick - drive |
        awk '{ print $1 - 0.04, $1 - 0.02, $1 + 0.02, $1 + 0.04 }'); do
        fullmem --nu 1.2 --chi $chi --drive "$drive" --size 48 --init stripe \
            --time 1.2e-4 --every 2e-5 --runs $((4 * ${RUNS:-8})) --seed $((++seed))
    done
done >coexistence-runs.tsv 2> >(grep -v 'cannot bind' >&2)

# A straight line through each run's growth over the drive; its zero is the simulated point.
paste <(pick coexistence-runs.tsv t=2e-5 phi) <(pick coexistence-runs.tsv t=1.2e-4 phi chi drive eps_b) |
    awk -v OFS='\t' '
    !n[$3]++ { chi[++count] = $3; line[$3] = $5 - $4 }
    { x[$3] += $4; y[$3] += $2 - $1; xx[$3] += $4^2; xy[$3] += $4 * ($2 - $1); yy[$3] += ($2 - $1)^2 }
    END {
        print "# command = coexistence.sh"
        print "chi", "eps_b", "drive", "drive_err"
        for (i = 1; i <= count; i++) {
            c = chi[i]; sxx = xx[c] - x[c]^2 / n[c]; slope = (xy[c] - x[c] * y[c] / n[c]) / sxx
            scatter = (yy[c] - y[c]^2 / n[c] - slope^2 * sxx) / (n[c] - 2)
            away = -y[c] / n[c] / slope; zero = x[c] / n[c] + away
            print c, line[c] + zero, zero, sqrt(scatter * (1 / n[c] + away^2 / sxx)) / slope
        }
    }' >coexistence-points.tsv
