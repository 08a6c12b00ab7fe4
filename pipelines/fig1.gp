eval page(3.4, 2.3)
cut(words) = rows("fig1.tsv x=0 " . words)
sigma0 = number("fig1.tsv sigma0")
gap = number("fig1.tsv gap")
stats rows("fig1.tsv h") nooutput
mean = STATS_mean

# The model knows only h - l0, so the rest length is drawn at a typical value.
l0 = 15
right = 2.53

set samples 600
set xlabel "position (µm)"
set ylabel "{/:Italic h} − {/:Italic l}_0 (nm)"
set xrange [-0.05:right]
set yrange [-l0-4:59]
set ytics 0, 10, 50
set tics nomirror out
set border 3
set rmargin 8.5
set key at screen 0.5, 0.99 center top vertical maxrows 1 samplen 1 width -1
set tmargin 1.8

set object rect from graph 0, 0 to graph 1, first -l0 fc rgb "#bbbbbb" fs solid noborder behind
set object rect from graph 0, first gap-sigma0 to graph 1, first gap+sigma0 \
    fc rgb "#dcebf5" fs solid noborder behind
set style arrow 1 heads size graph 0.012, 25 fixed filled lw 0.8 front
set arrow from right+0.05, -l0 to right+0.05, 0 arrowstyle 1
set label "{/:Italic l}_0" at right+0.1, -l0/2
set arrow from right+0.05, gap-sigma0 to right+0.05, gap+sigma0 heads size graph 0.008, 90 lw 0.8
set label "{/:Italic h}_0 ± σ_0" at right+0.1, gap
set arrow from graph 0, first mean to right+0.05, mean nohead dt (9, 6) lc rgb grey
set label "{/:Italic ~h{.3¯}}" at right+0.1, mean

plot cut("bond=1 y h") using ($1/1000):(-l0):(0):($2+l0) with vectors nohead lc rgb red lw 1.6 notitle, \
    cut("bond=0 y") using ($1/1000):(-l0):(0):(l0) with vectors nohead lc rgb grey lw 1.6 notitle, \
    cut("y h") using ($1/1000):2 smooth csplines lc rgb blue lw 2.2 title "membrane", \
    cut("bond=1 y h") using ($1/1000):2 with points pt 7 ps 0.35 lc rgb red title "closed bond", \
    cut("bond=0 y h") using ($1/1000):2 with points pt 7 ps 0.35 lc "white" notitle, \
    cut("bond=0 y h") using ($1/1000):2 with points pt 6 ps 0.35 lc rgb grey title "open bond"
