"""One small table, as text and as it should be read, and writers of workbooks."""

import io

import numpy as np
import openpyxl
import pandas as pd
import xlwt

CLEAN = "id,Größe,score,site\ns1,1.5,3,north\ns2,-2.25,NA,south\ns3,0.5,5,north\n"
EXPECTED = pd.DataFrame(
    {"Größe": [1.5, -2.25, 0.5], "score": [3, np.nan, 5], "site": ["north", "south", "north"]},
    pd.Index(["s1", "s2", "s3"], name="id"),
)


def xlsx(*sheets, hidden=(), edit=lambda sheet: None):
    """The bytes of an xlsx workbook. `hidden` numbers some sheets, and `edit` changes each."""
    book = openpyxl.Workbook()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"sheet{number}")
        sheet.sheet_state = "hidden" if number in hidden else "visible"
        for row in rows:
            sheet.append(row)
        edit(sheet)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def xls(*sheets, hidden=()):
    """The bytes of a workbook in Excel's older format. Each sheet is a list of rows."""
    book = xlwt.Workbook()
    for number, rows in enumerate(sheets):
        sheet = book.add_sheet(f"sheet{number}")
        sheet.visibility = int(number in hidden)
        for i, row in enumerate(rows):
            for j, value in enumerate(row):
                sheet.write(i, j, value)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
