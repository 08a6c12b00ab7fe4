#!/usr/bin/env bash
# numbers.sh [DIRECTORY]: every number that the paper states, beside ours.
# DIRECTORY holds the streams of fig5.sh.
set -euo pipefail
export LC_ALL=C # awk follows the locale
PATH=$PATH:$(dirname "$(realpath "$0")")
figures=${1:-.}

# row QUANTITY UNIT PAPER <'OURS [ERROR]'
row() {
    awk -v start="$1\t$2\t$3" 'NR == 1 { printf "%s\t%.5g\t%.2g\n", start, $1, $2 } END { exit !NR }'
}

# parameter PRESET NAME UNIT PAPER
parameter() { bond-params --preset "$1" | pick - "$2" | row "$2 ($1)" "$3" "$4"; }

# The chi at which the critical point has this eps_b.
critical_chi() {
    phase-lines --line critical --chi 0.04:0.2:16001 | pick - chi eps_b |
        awk -v eps_b="$1" '$2 <= eps_b && !found++ { print $1 }'
}

{
    echo "# command = numbers.sh"
    printf 'quantity\tunit\tpaper\tours\tours_err\n'
    parameter fig5a kappa kT 80
    parameter fig5a gamma kT/nm^4 1e-5
    parameter fig5a spacing nm 80
    parameter fig5a spring kT/nm^2 0.0225
    parameter fig5a w0 1/s 5e7
    parameter fig5a eta "Pa s" 1e-3
    parameter fig5a sigma0 nm 2.1
    parameter fig5a xi nm 53.3
    parameter fig5a chi 1 0.1
    parameter fig5a m1 1 0.42
    parameter fig5a z 1 0.73
    while read -r preset size nu drive eps_t eps_b gap; do
        parameter "$preset" size sites "$size"
        parameter "$preset" nu kT "$nu"
        parameter "$preset" drive kT "$drive"
        parameter "$preset" eps_t kT "$eps_t"
        parameter "$preset" eps_b kT "$eps_b"
        parameter "$preset" gap nm "$gap"
    done <<'END'
fig5a 128 1.2 0.2 28.4 21.0 50.3
fig5c 256 1 0.27 23.7 17.6 45.9
END
    parameter fig5b size sites 256

    bond-params | pick - spacing xi | awk '{ print $1 / $2 }' | row "spacing/xi" 1 1.5
    bond-params | pick - theta | awk '{ print 1 / $1 }' | row "1/theta (32/9)" 1 3.5556
    phase-lines --line critical --chi 0.1 | pick - nu | row "critical nu (2/2.269)" kT 0.88145
    bond-params --drive 0 | pick - mu nu | awk '{ print $1 / $2 }' | row "mu/nu at coexistence" 1 -4
    phase-lines --line critical --chi 0.1,0.2 | pick - eps_t eps_b | xargs |
        awk '{ print ($4 - $2) / ($3 - $1) }' | row "slope of the critical line" 1 1
    critical_chi 35 | row "chi at critical eps_b = 35" 1 0.05
    critical_chi 5 | row "chi at critical eps_b = 5" 1 0.2

    # eta a^3 / kappa in SI units, of which the paper gives the order of magnitude.
    bond-params | pick - eta spacing kappa temperature |
        awk '{ print $1 * ($2 * 1e-9)^3 / ($3 * 1.380649e-23 * $4) }' | row tau_un s 1e-7

    pick "$figures/fig5a.tsv" ratio ratio_err | row "w0_lg/w0 (fig5a)" 1 1.8e-3
    pick "$figures/fig5b.tsv" ratio ratio_err | row "w0_lg/w0 (fig5b)" 1 2.8e-3
    pick "$figures/fig5c.tsv" ratio ratio_err | row "w0_lg/w0 (fig5c)" 1 2.1e-4
} >numbers.tsv
