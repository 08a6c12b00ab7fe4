#!/usr/bin/env bats
load helpers

@test "every rate rule matches enumeration, with pins, disorder and negative couplings" { unit general every_rule_matches_enumeration; }
@test "mobile ligands match enumeration and keep their number" { unit general mobile_ligands_match_enumeration; }
@test "mean-field rates hold off the square lattice" { unit general mean_field_rates_hold_off_the_square_lattice; }
@test "a 3 x 3 table fills in the master equation's time" { unit general three_by_three_fills_in_the_exact_time; }
@test "a free ligand spreads as 4Dt on all three lattices" { unit general a_free_ligand_spreads_as_4Dt; }
@test "a ligand sets out as 4Dt on random sites" { unit general a_ligand_sets_out_as_4Dt_on_random_sites; }
@test "pauses, saves and earlier runs leave no trace in a run" { unit general pauses_saves_and_earlier_runs_leave_no_trace; }
@test "a damaged state is refused or still runs" { unit general a_damaged_state_is_refused_or_still_runs; }
@test "single flips retrace a run" { unit general single_flips_retrace_a_run; }
@test "a million events leave the sums exact" { unit general a_million_events_leave_the_sums_exact; }

@test "a square table grows like the built-in lattice" {
    local point=(--nu 1 --drive 0.5 --runs 1500 --time 1.5 --every 1.5) table table_error plain plain_error
    read -r table table_error < <(bond-sites --size 12 | lgkmc --sites - "${point[@]}" | last_rows | cut -f3 | statistics)
    read -r plain plain_error < <(lgkmc --size 12 "${point[@]}" | last_rows | cut -f3 | statistics)
    holds 'plain > 0.3 && plain < 0.8 && abs(table - plain) < 4 * sqrt(a * a + b * b)' \
        table="$table" plain="$plain" a="$table_error" b="$plain_error"
}

@test "the built-in lattice with a cutoff is the square table" {
    local point=(--cutoff 170 --drive -2 --ligands 50 --diffusion 1e4 --runs 2 --time 2 --every 0.1)
    lgkmc --size 8 "${point[@]}" >plain.tsv
    cmp <(rows <plain.tsv) <(bond-sites --size 8 | lgkmc --sites - "${point[@]}" | rows)
    [ "$(key neighbours <plain.tsv)" = 12 ]
}

@test "rows on a table are the same for any number of threads" {
    bond-sites --lattice random --size 10 --disorder 0.5 --pin-count 2 >sites.tsv
    local point=(--sites sites.tsv --ligands 60 --diffusion 1e5 --runs 5 --time 1)
    cmp <(lgkmc "${point[@]}" --threads 1) <(lgkmc "${point[@]}" --threads 3)
}

@test "the header gives the gas's own drive" {
    near "$(bond-sites --lattice triangular --size 6 | lgkmc --sites - --nu 0.7 --drive -1.1 --time 0.1 | key gas_drive)" 0.3 1e-9
    near "$(bond-sites --lattice honeycomb --size 6 | lgkmc --sites - --nu 1.5 --drive 1.5 --time 0.1 | key gas_drive)" 0 1e-9
}

@test "clusters join along contacts, whatever the cutoff" {
    printf '%s\n' '# box_x = 800' '# box_y = 800' '# contact = 100' 'x y kind' \
        '760 0 pin' '40 0 pin' '80 70 pin' '200 70 pin' '280 70 pin' '140 70 inert' >sites.txt
    [ "$(lgkmc --sites sites.txt --cutoff 300 --runs 1 --time 1 --every 1 | col cluster | xargs)" = "3 3" ]
}

@test "further neighbours, and none at all, get a warning" {
    fails 0 'move coexistence away' lgkmc --size 8 --cutoff 120 --time 0.1
    fails 0 'the bonds are independent' lgkmc --size 8 --cutoff 1.5 --time 0.1
}

@test "a cutoff beyond half the box, too many ligands and rates that overflow are refused" {
    bond-sites --size 8 --rows 6 >sites.tsv
    fails 2 '--cutoff 241 nm is beyond half the box of 640 x 480' lgkmc --sites sites.tsv --cutoff 241
    fails 2 'beyond half the box' lgkmc --size 4 --cutoff 161
    fails 2 'ligands' lgkmc --sites sites.tsv --ligands 49 --diffusion 1
    fails 2 'overflow' lgkmc --sites sites.tsv --nu 200
    awk -F'\t' -v OFS='\t' '$1 == 160 && $2 == 80 { $4 = -1000 } 1' sites.tsv >repelling.tsv
    fails 2 'at (160, 80), whose energy is -1000 kT' lgkmc --sites repelling.tsv
    fails 2 '--diffusion' lgkmc --sites sites.tsv --ligands 10 --diffusion 1e300
}

@test "more pairs than memory holds are refused before they are listed" {
    fails 1 'not enough memory: one run needs' lgkmc --size 9000 --cutoff 300000
}

@test "a cutoff at the spacing takes in exact neighbours, and warns when it splits rounded ones" {
    bond-sites --lattice triangular --size 8 >exact.tsv
    [ "$(lgkmc --sites exact.tsv --cutoff 80 --time 0.1 2>warnings | key neighbours)" = 6 ]
    [ ! -s warnings ]
    awk -v OFS='\t' '/^[0-9]/ { $2 = sprintf("%.2f", $2) } 1' exact.tsv >rounded.tsv
    fails 0 'just misses' lgkmc --sites rounded.tsv --cutoff 80 --time 0.1
    [ "$(lgkmc --sites rounded.tsv --time 0.1 | key neighbours)" = 6 ]
}
