eval page(7, 2.9)
# Times are drawn in ms, and in µs where growth is fast.
scale(i) = i < 3 ? 1e3 : 1e6
tic(i) = i < 3 ? 1 : 25
panel(i) = "fig5" . "abc"[i:i] . ".tsv "
fact(i, name) = number(panel(i) . name)

# A band of one standard error and its line, as a part of a plot command.
curve(data, shift, colour, style) = sprintf( \
    "'%s' using (scale(i)*($1 + %g)):($2-$3):($2+$3) with filledcurves lc rgb '%s' notitle, " . \
    "'%s' using (scale(i)*($1 + %g)):2 with lines lw 1.5 lc rgb '%s' %s, ", \
    rows(data), shift, colour, rows(data), shift, colour, style)

set multiplot layout 1, 3 margins 0.075, 0.985, 0.15, 0.78 spacing 0.02
set yrange [-0.04:1.04]
set ylabel "bond density φ"
set key at screen 0.53, 0.995 center top vertical maxrows 1 width 0
do for [i=1:3] {
    stats [*:*][*:*] rows(panel(i) . "t phi") using ($2 < 0.94 ? scale(i)*$1 : NaN) nooutput
    set xrange [-0.15*STATS_max:1.4*STATS_max]
    set xtics tic(i)
    set xlabel (i < 3 ? "time (ms)" : "time (µs)")
    set label 1 sprintf("{/:Bold %s}  %d × %d,  ν = %g", "abc"[i:i], fact(i, "size"), \
        fact(i, "size"), fact(i, "nu")) at graph 0, 1 offset 0, 2.2
    set label 2 sprintf("{/:Italic w}_0^{LG}/{/:Italic w}_0 = (%.1f ± %.1f) × 10^{−4}", \
        1e4*fact(i, "ratio"), 1e4*fact(i, "ratio_err")) at graph 0, 1 offset 0, 0.9

    barrier = fact(i, "phi_crit")
    set arrow 1 from graph 0.72, first barrier to graph 1, first barrier filled size graph 0.045, 18 fixed
    set label 3 sprintf("φ^‡ = %.2g", barrier) at graph 0.96, first barrier right offset 0, 0.9

    # The fit also shifts the lattice gas in time, and the constant rates get the same shift.
    eval "plot " . \
        curve(panel(i) . "t phi phi_sem", 0, blue, i == 2 ? "title 'full model'" : "notitle") . \
        curve(panel(i) . "t phi_lg phi_lg_sem", 0, red, "dt (9, 6) " . \
            (i == 2 ? "title 'LG, mean-field rates'" : "notitle")) . \
        (i != 2 ? "" : curve("fig5b-constant.tsv t phi phi_sem", fact(i, "shift"), green, \
            "dt (3, 3) title 'LG, constant rates'"))
    unset ylabel; set format y ""
}
unset multiplot
