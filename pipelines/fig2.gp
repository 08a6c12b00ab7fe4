eval page(3.4, 2.4)
a = number("fig2.tsv spacing") / number("fig2.tsv xi")
m1 = number("fig2.tsv m1")

set xlabel "distance {/:Italic r} / ξ"
set ylabel "coupling {/:Italic m}({/:Italic r})"
set yrange [-0.1:1.05]
set xzeroaxis lt 1 lc rgb "#bbbbbb"
set arrow from a, graph 0 to a, graph 1 nohead dt (2, 4) lw 1.4
set label "{/:Italic r} = {/:Italic a}" at a, 0.92 offset 0.8, 0
set label sprintf("{/:Italic m}_1 = %.2f", m1) at a, m1 offset 1, 0.4 point pt 7 ps 0.4 front

plot rows("fig2.tsv x m") with lines lc rgb blue lw 2 notitle
