#!/usr/bin/env bats
# The square lattice's engine and forward flux sampling, at length.
load ../helpers

# growth_time WANT ERROR RUNS OPTION...: the mean time from phi = 0.2 to 0.8 is WANT +- ERROR.
growth_time() {
    local want=$1 error=$2 runs=$3 level mean sd
    shift 3
    for level in 0.2 0.8; do
        lgkmc "$@" --runs "$runs" --stop-phi $level --every 1e9 | col t | awk '$1 > 0' >"t$level"
    done
    read -r mean sd < <(paste t0.2 t0.8 | awk '{ print $2 - $1 }' | datamash mean 1 sstdev 1)
    echo "$*: $mean, sd $sd over $runs runs; reference $want +- $error"
    holds 'abs(mean - want) < 3.5 * sqrt(sd^2 / runs + error^2)' mean="$mean" sd="$sd" runs="$runs" \
        want="$want" error="$error"
}

# published SOURCE: the sampled rate is within 30% of that row of the table.
published() {
    local nu drive size want
    read -r _ nu drive size want < <(rows <"$ROOT/tests/data/nucleation-rates.tsv" | sed -n "$1p")
    nucleation-rate --rates metropolis --nu "$nu" --drive "$drive" --size "$size" --rel-error 0.15 >out
    echo "$(col rate <out) +- $(col rate_err <out), n_crit $(col n_crit <out); published $want"
    near_rel "$(col rate <out)" "$want" 0.3
}

@test "every kind of flip has its exact chance over 40 million flips" { unit flips at_length; }

@test "the bound phase at coexistence has Onsager's phi" {
    while read -r nu want; do
        read -r mean sd < <(lgkmc --rates metropolis --nu "$nu" --drive 0 --init bound --runs 16 \
            --time 2000 --every 10 | rows | awk '$2 > 200' | datamash -g 1 mean 3 | datamash mean 2 sstdev 2)
        echo "nu $nu: $mean, sd $sd over 16 runs; exact $want"
        holds 'abs(mean - want) < 4 * sd / sqrt(16)' mean="$mean" want="$want" sd="$sd"
    done <<<$'1 0.955660\n1.2 0.986804'
}

# The references are from an independent program.
@test "growth at the paper's state points takes the reference times" {
    growth_time 23.0 0.3 48 --preset fig5a
    growth_time 27.0 0.5 12 --preset fig5b
    growth_time 3.32 0.01 24 --preset fig5c
    growth_time 19.7 0.4 12 --preset fig5b --rates constant
}

@test "sampling meets the published rate of 3.67e-8" { published 1; }
@test "sampling meets the published rate of 8.5e-12" { published 2; }
@test "sampling meets the published rate of 2.78e-19" { published 3; }

@test "on 4 x 4 sampling is unbiased, and its error is its scatter about the exact rate" {
    unit sampling exact_rate_over_seeds
}

@test "over a long ladder the stated errors are the scatter between seeds" {
    for seed in $(seq 40); do
        nucleation-rate --rates metropolis --nu 1.5 --drive 0.35 --size 16 --rel-error 0.15 --seed "$seed" | rows
    done >all
    for columns in 1,2 3,4; do
        ratio=$(cut -f $columns all | datamash sstdev 1 mean 2 | awk '{ print $1 / $2 }')
        echo "columns $columns: scatter / stated error = $ratio"
        near "$ratio" 1 "$(awk 'BEGIN { print 3.5 / sqrt(2 * 39) }')"
    done
}

# agrees_with_direct_runs SITES PHI AFTER RUNS OPTION...: once a nucleus has had the time AFTER to
# grow, the waits for PHI are exponential, with the rate sought.
agrees_with_direct_runs() {
    local sites=$1 phi=$2 after=$3 runs=$4 wait count
    shift 4
    nucleation-rate "$@" --rel-error 0.01 >out
    read -r wait count < <(lgkmc "$@" --runs "$runs" --stop-phi "$phi" --every 1e9 | col t |
        awk -v after="$after" '$1 > after { print $1 - after }' | datamash mean 1 count 1)
    echo "sampled $(col rate <out) +- $(col rate_err <out);" \
        "direct $(awk -v t="$wait" -v n="$sites" 'BEGIN { print 1 / (n * t) }') from $count waits"
    holds 'abs(rate * sites * wait - 1) < 3.5 * sqrt(1 / count + (err / rate)^2)' count="$count" \
        rate="$(col rate <out)" err="$(col rate_err <out)" wait="$wait" sites="$sites"
}

@test "sampling agrees with direct runs" {
    agrees_with_direct_runs 576 0.2 15 20000 --size 24 --nu 1.3 --drive 0.3
}

@test "and also where more nuclei appear while one grows" {
    agrees_with_direct_runs 1600 0.06 70 60000 --size 40 --rates metropolis --nu 1.4 --drive 0.55
}
