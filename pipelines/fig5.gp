eval page(7, 2.7)
# Times are drawn in ms, and in µs where growth is fast.
scale(i) = i < 3 ? 1e3 : 1e6
panel(i) = "fig5" . "abc"[i:i] . ".tsv "
band = "using (scale(i)*$1):($2-$3):($2+$3) with filledcurves notitle"
line = "using (scale(i)*$1):2 with lines lw 1.5"

set multiplot layout 1, 3 margins 0.075, 0.99, 0.16, 0.83 spacing 0.02
set yrange [0:1.03]
set ylabel "bond density φ"
do for [i=1:3] {
    stats [*:*][*:*] rows(panel(i) . "t phi") using ($2 < 0.94 ? scale(i)*$1 : NaN) nooutput
    last = 1.45*STATS_max
    set xrange [-0.12*last:last]
    set xlabel (i < 3 ? "time (ms)" : "time (µs)")
    set xtics (i < 3 ? 1 : 50); set mxtics 2
    set label 1 sprintf("{/:Bold %s}  %d × %d,  ν = %g", "abc"[i:i], number(panel(i) . "size"), \
        number(panel(i) . "size"), number(panel(i) . "nu")) at graph 0, 1 offset 0, 0.9
    set label 2 sprintf("{/:Italic w}@_0^{LG}/{/:Italic w}_0 =\n(%.1f ± %.1f) × 10^{−4}", \
        1e4*number(panel(i) . "ratio"), 1e4*number(panel(i) . "ratio_err")) at graph 0.97, 0.42 right

    barrier = number(panel(i) . "phi_crit")
    set arrow 1 from 0.3*last, barrier + 0.07 to 0.03*last, barrier filled size graph 0.04, 20 lw 0.8 front
    set label 3 "φ^‡" at 0.3*last, barrier + 0.07 offset 0.4, 0

    # The fit also shifts the lattice gas in time; the constant rates get the same shift.
    constant = sprintf("%s | awk '{ print $1 + %g, $2, $3 }'", \
        rows("fig5b-constant.tsv t phi phi_sem"), number("fig5b.tsv shift"))
    set key at screen 0.53, 0.995 center top horizontal maxrows 1 width -4
    if (i != 2) { unset key }
    plot rows(panel(i) . "t phi phi_sem") @band lc rgb blue, \
        rows(panel(i) . "t phi_lg phi_lg_sem") @band lc rgb red, \
        for [once=1:(i == 2)] constant @band lc rgb green, \
        rows(panel(i) . "t phi") @line lc rgb blue title "full model", \
        rows(panel(i) . "t phi_lg") @line lc rgb red dt (9, 6) title "lattice gas, mean-field rates", \
        for [once=1:(i == 2)] constant @line lc rgb green dt (2, 4) title "lattice gas, constant rates"
    unset ylabel; set format y ""
}
unset multiplot
