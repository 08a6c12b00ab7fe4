#!/usr/bin/env bash
# avg-shift against datamash's mean of one column, and against itself on a tenth of the rows.
# shellcheck source=tests/bench/common.bash
source "$(dirname "$0")/common.bash"

# A real run of 10,000 rows, repeated under other numbers.
lgkmc --preset fig5c --size 64 --runs 1 --time 9.999 --every 0.001 >one
repeated() {
    awk -v runs="$1" '
        $1 == "1" { row[n++] = substr($0, 2); next }
        $0 != "# end" { print }
        END { for (r = 1; r <= runs; r++) for (i = 0; i < n; i++) print r row[i]; print "# end" }' one
}
repeated 1000 >large
repeated 100 >small

read -r ours theirs < <(race cpu 3 'avg-shift large' 'datamash -C -H mean phi <large')
row 'avg-shift, 10 million rows' 'datamash, a mean of the same file' "$ours" "$theirs" s '<=1'
read -r large small < <(race cpu 3 'avg-shift large' 'for i in {1..10}; do avg-shift small; done')
row 'avg-shift, 10 million rows' 'ten times 1 million rows' "$large" "$small" s '<=1.2'
