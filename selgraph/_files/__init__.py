"""Reading the files that users bring.

`formats` unpacks a file, tells its format from its first bytes, and gives one of two things:

- Text files and workbooks become a `Grid` of text cells. `header` and `layout` find the table in
  it, and `column_types` decides which columns hold numbers.
- SPSS, Stata, rds and Parquet files know their columns' types, and become a `StoredTable`.
  `value_labels` applies its missing codes and labels.

The `matrix_` modules take a matrix's grid through its cells, margins, names, shape and diagonal.

The public readers are in `table`, `matrix` and `freesurfer`. Each step writes what it dropped,
converted or doubted to a `Log`. See docs/files.md, 'Every guess'.
"""
