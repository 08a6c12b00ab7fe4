#!/usr/bin/env bats
# Forward flux sampling.
load helpers

QUICK=(nucleation-rate --rates metropolis --nu 1.5 --size 12 --rel-error 0.3)
CROWDED=(nucleation-rate --rates metropolis --nu 1.4 --drive 0.55 --rel-error 0.15)

# agrees_with_direct_runs SITES OPTION...: the wait is long beside the growth, so 1 / (rate x sites)
# is the mean time to half bound. The mean of 300 waits is good to 5.8%.
agrees_with_direct_runs() {
    local sites=$1
    shift
    nucleation-rate "$@" --rel-error 0.06 >sampled
    wait=$(lgkmc "$@" --runs 300 --stop-phi 0.6 --every 1e9 | col t | awk '$1 > 0' | datamash mean 1)
    holds 'abs(rate * sites * wait - 1) < 3.5 * sqrt(1 / 300 + (err / rate)^2)' \
        rate="$(col rate <sampled)" err="$(col rate_err <sampled)" sites="$sites" wait="$wait"
}

@test "the rate on 4 x 4 is the master equation's" { unit sampling exact_rate; }
@test "half of the clusters of size n_crit grow" { unit sampling critical_size; }
@test "trips that are long beside the wait give the rate of its decay" { unit sampling long_trips; }
@test "a damaged archive of the sampling is refused or harmless" { unit sampling damaged_archives; }

@test "the rate agrees with direct runs, with the default rule" {
    agrees_with_direct_runs 144 --size 12 --nu 1.5 --drive 0.6 --w0-lg 40
}

@test "and on a table with a pin and inert sites" {
    bond-sites --lattice triangular --size 10 --rows 10 --pins 0.01 --inert 0.03 >sites
    agrees_with_direct_runs 100 --sites sites --rates glauber --nu 1 --drive -1.4
    run ! key size <sampled
}

@test "the output is the same for any number of threads, and a point's row for any sweep" {
    "${QUICK[@]}" --drive 0.5,0.6 --threads 1 >one
    "${QUICK[@]}" --drive 0.5,0.6 --threads 5 | cmp - one
    [ "$("${QUICK[@]}" --drive 0.6 | col rate)" = "$(col rate <one | tail -n 1)" ]
    [ "$("${QUICK[@]}" --drive 0.6 --seed 2 | col rate)" != "$(col rate <one | tail -n 1)" ]
}

@test "it goes on until --rel-error is met" {
    nucleation-rate --nu 1.5 --drive 0.8 --size 8 --rel-error 0.02 >out
    holds 'err <= 0.02 * rate && replicas > 24' rate="$(col rate <out)" err="$(col rate_err <out)" \
        replicas="$(col replicas <out)"
}

@test "the interfaces' chances multiply up to the rate, and the committor passes 1/2 at n_crit" {
    "${QUICK[@]}" --drive 0.5 >out
    "${QUICK[@]}" --drive 0.5 --interfaces >list
    [ "$(key content <list)" = interfaces ]
    [ "$(col rate <list | tail -n 1)" = "$(col rate <out)" ]
    near_rel "$(col chance <list | awk -v p="$(col rate <list | sed -n 1p)" '{ p *= $1 } END { print p }')" \
        "$(col rate <out)" 1e-4
    paste <(col n <list) <(col committor <list) |
        awk -v n="$(col n_crit <out)" '($1 < n) != ($2 < 0.5) { bad = 1 } END { exit bad || NR < 5 }'
}

@test "where there is no rate it says why, and prints none" {
    fails 2 'no barrier' nucleation-rate --nu 1.2,0.8
    [ ! -s fails.out ]
    fails 2 'not positive' nucleation-rate --drive 0
    fails 2 'rates overflow' nucleation-rate --nu 500
    fails 2 'rel-error' nucleation-rate --rel-error 0
    fails 1 'not rare' nucleation-rate --preset fig5c
    [ -z "$(rows <fails.out)" ]
    fails 1 'nu is too large' nucleation-rate --nu 20 --drive 3 --size 3
    bond-sites --size 8 --pins 1 >pinned
    run ! nucleation-rate --sites pinned
}

@test "it warns of a lattice that is too small or too large" {
    nucleation-rate --size 4 2>small >/dev/null
    grep -q 'not small beside 16 sites' small
    "${CROWDED[@]}" --size 40 --interfaces 2>large >/dev/null
    grep -q 'at nu 1.4 and drive 0.55, .* more nuclei appear' large
    "${QUICK[@]}" --drive 0.6 2>right >/dev/null
    [ ! -s right ]
}

# On its own 40 x 40 sites n_crit would be a tenth too small.
@test "on a crowded lattice n_crit is that of a lone nucleus, and the rate its own" {
    "${CROWDED[@]}" --size 40,16 >out 2>err
    [ ! -s err ]
    read -r large small < <(col n_crit <out | paste -s)
    read -r a b < <(col n_crit_err <out | paste -s)
    holds 'abs(large - small) < 3.5 * sqrt(a^2 + b^2)' large="$large" small="$small" a="$a" b="$b"
    [ "$("${CROWDED[@]}" --size 40 --interfaces | col rate | tail -n 1)" = "$(col rate <out | sed -n 1p)" ]
}

@test "SIGTERM saves the sampling, and it goes on from there" {
    "${QUICK[@]}" --drive 0.4 >whole
    "${QUICK[@]}" --drive 0.4 --checkpoint job --checkpoint-every 0.01 >out 2>err &
    until [ -s out ] && (($(wc -c <job) > 1000)); do sleep 0.005; done
    kill -TERM $!
    wait $! || stopped=$?
    [ "$stopped" = 143 ]
    grep -q 'the same command goes on from job' err
    cp job copy
    fails 1 'from other parameters' "${QUICK[@]}" --drive 0.41 --checkpoint job
    cmp job copy
    "${QUICK[@]}" --drive 0.4 --checkpoint job | cmp - whole
}

# The job was stopped with its first point done and its second in the midst of the replicas.
@test "a stored checkpoint of format 1 keeps its rows and finishes" {
    cp "$ROOT/tests/data/nucleation-rate-1.ckpt" job
    stored=$ROOT/tests/data/nucleation-rate-1.tsv
    bash -c "$(key command <"$stored") --checkpoint job" >out
    cmp <(rows <out | sed -n 1p) <(rows <"$stored" | sed -n 1p)
    near "$(col rate <out | sed -n 2p)" "$(col rate <"$stored" | sed -n 2p)" \
        "$(col rate_err <"$stored" | awk 'END { print 4 * $1 }')"
}
