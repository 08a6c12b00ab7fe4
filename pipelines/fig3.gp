eval page(3.4, 2.9)
chis = "0 0.0514 0.1 0.14 0.197"
line(i, kind) = rows("fig3.tsv chi=" . word(chis, i) . " line=" . kind . " eps_t eps_b")
slope(i) = number("fig3.tsv chi=" . word(chis, i) . " eps_t=60 eps_b") / 60

set xlabel "tether energy ε_t / " . kT
set ylabel "binding energy ε_b / " . kT
set xrange [0:52]
set yrange [0:40]
set tics front
set key top left reverse at graph 0.02, 0.97

# Within reach: small chi, and binding energies from 5 to 35 kT.
set object polygon from 5, 5 to 5/slope(5), 5 to 52, 52*slope(5) to 52, 35 to 35, 35 to 5, 5 \
    fc rgb "#e4e4e4" fs solid noborder behind
set label "χ = 0" at 38.5, 40 center offset 0, 0.6 tc rgb colour(1)
set label "0.0514" at 47.5, 40 center offset 0, 0.6 tc rgb colour(2)
set for [i=3:5] label word(chis, i) at 52, 52*slope(i) offset 0.6, 0 tc rgb colour(i)
set tmargin 1.5
set rmargin 6.5

plot for [i=1:5] line(i, "crossover") with lines lc rgb colour(i) lw 1.2 dt (9, 6) notitle, \
    for [i=2:5] line(i, "coexistence") with lines lc rgb colour(i) lw 1.4 notitle, \
    keyentry with lines lc rgb grey lw 1.4 title "coexistence", \
    keyentry with lines lc rgb grey lw 1.2 dt (9, 6) title "crossover", \
    rows("fig3-critical.tsv eps_t eps_b") with lines lc "black" lw 2.2 notitle, \
    rows("fig3.tsv line=critical eps_t eps_b") with linespoints lc "black" lw 2.2 pt 7 ps 0.5 \
        title "critical points", \
    rows("fig3-states.tsv eps_t eps_b") with points lc "white" pt 7 ps 0.55 notitle, \
    rows("fig3-states.tsv eps_t eps_b") with points lc "black" pt 6 ps 0.55 title "state points", \
    keyentry with boxes fc rgb "#e4e4e4" fs solid title "accessible"
