#!/usr/bin/env bats
# What a tool takes from a table of state points, and what it passes on.

load helpers

@test "a parameter given as a key keeps its value against the columns derived from it" {
    nucleation-barrier --gap 50 --eps-b 21 >saved
    [ "$(nucleation-barrier --kappa 70 saved | rows)" = \
        "$(nucleation-barrier --kappa 70 --gap 50 --eps-b 21 | rows)" ]
    [ "$(phase-lines --line critical | bond-params --kappa 70 - | col spring)" = 0.0225 ]
    [ "$(nucleation-barrier --chi 0 --eps-t 3 | bond-params - | col eps_t)" = 3 ]
}

@test "an edited column overrides the key that it was derived from" {
    nucleation-barrier --gap 50 --eps-b 21 |
        awk -v OFS='\t' '/^[0-9]/ { $1 = "1.186723"; $2 = 0.3 } 1' | bond-params - >out
    [ "$(col nu <out) $(col drive <out)" = "1.186723 0.3" ]
}

@test "kei-couple keeps the distance that was given, and an option replaces it" {
    [ "$(kei-couple --r 80 | kei-couple --kappa 40 - | rows)" = "$(kei-couple --r 80 --kappa 40 | rows)" ]
    [ "$(kei-couple --x 2 | kei-couple --kappa 40 - | rows)" = "$(kei-couple --x 2 --kappa 40 | rows)" ]
    [ "$(kei-couple --x 2 | kei-couple --r 100 - | rows)" = "$(kei-couple --r 100 | rows)" ]
    fails 2 "--r and the column 'x'" kei-couple --r 100 <(printf 'x\n2\n')
}

@test "a key or a derived parameter that sets nothing gets a warning" {
    printf '# kapa = 40\n# kappa = 60\nnu,xi\n1.2,40\n' >points
    fails 0 "the key 'kapa' is not an input" bond-params points
    grep -q "'xi' sets nothing.*overwritten" fails.err
    [ "$(wc -l <fails.err)" = 2 ]
}
