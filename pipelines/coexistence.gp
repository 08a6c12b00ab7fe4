eval page(3.4, 4)
line(theory, names) = rows("coexistence.tsv theory=" . theory . " chi " . names)

set multiplot layout 2, 1 margins 0.18, 0.96, 0.11, 0.98 spacing 0.03
set xrange [0.04:0.13]
set xtics 0.02

set format x ""
set ytics 10
set ylabel "ε_b / " . kT . " at coexistence"
set key top right title "ν = 1.2"
plot line("paper", "eps_b") with lines lc rgb red lw 1.6 dt (9, 6) title "paper", \
    line("exact", "eps_b") with lines lc rgb blue lw 1.6 title "exact", \
    rows("coexistence-points.tsv chi eps_b") with points lc "black" pt 7 ps 0.35 title "simulated"

set format x "%g"
set ytics 0.5
set xlabel "cooperativity χ"
set ylabel "(ε_b − {/:Italic z}ε_t) / " . kT
unset key
plot line("exact", "drive eps_b_err") using 1:($2-$3):($2+$3) with filledcurves lc rgb blue, \
    line("paper", "drive") with lines lc rgb red lw 1.6 dt (9, 6), \
    line("exact", "drive") with lines lc rgb blue lw 1.6, \
    rows("coexistence-points.tsv chi drive drive_err") with yerrorbars lc "black" pt 7 ps 0.35
unset multiplot
