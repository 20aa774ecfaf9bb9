"""Figures.

A network is first laid out as plain shapes, so that Python and R draw the same picture: `layout`
and `nodes` place the nodes, `routes` leads the edges round them, `network` and `key` build a
`scene`, and `canvas` draws that.

The other figures are charts, whose words, order and marks both languages share: `intervals`,
`grid`, `pairs` and `case_drop` compose a `chart`, and `draw_intervals`, `cells` and `case_drop`
draw it, as `page` fits it to its room. `stability` composes the charts of reruns, and
`draw_stability` draws them. `studies` draws a plan directly from its table.

matplotlib is imported only on use.
"""
