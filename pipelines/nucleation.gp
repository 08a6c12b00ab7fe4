eval page(3.4, 2.8)

set xlabel "driving force (ε_b − {/:Italic z}ε_t) / " . kT
set ylabel "nuclei per site and sweep"
set xrange [0.05:0.42]
set xtics 0.1
set logscale y
set yrange [1e-24:1e-3]
set ytics 1e-24, 1e4 format "10^{%T}"
unset mytics
set key bottom right spacing 1.4 title sprintf("ν = %.3g", number("nucleation.tsv nu"))

plot rows("nucleation-theory.tsv theory=paper drive barrier") using 1:(exp(-$2)) \
        with lines lc rgb red lw 1.6 dt (9, 6) title "paper, exp(−Δ{/:Italic G}^‡/" . kT . ")", \
    rows("nucleation-theory.tsv theory=ising drive rate") with lines lc rgb blue lw 1.6 title "Ising theory", \
    rows("nucleation.tsv drive rate rate_err") with yerrorbars lc "black" pt 7 ps 0.35 title "sampled"
