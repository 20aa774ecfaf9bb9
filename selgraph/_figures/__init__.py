"""Figures.

A network is first laid out as plain shapes, so that Python and R draw the same picture: `layout`
and `nodes` place the nodes, `network` and `key` build a `scene`, and `canvas` draws that.
`intervals`, `grid` and `studies` draw their tables directly. matplotlib is imported only on use.
"""
