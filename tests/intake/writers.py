"""Write rows in every supported form, with libraries that intake does not read with."""

import csv
import io
import zipfile

import pandas as pd
import xlwt

from tests.intake.examples import workbook


def delimited(rows, separator=",", encoding="utf-8", line_end="\n", quoting=csv.QUOTE_MINIMAL):
    def spelled(cell):
        return (
            repr(cell).replace(".", ",") if isinstance(cell, float) and separator == ";" else cell
        )

    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator=line_end, quoting=quoting)
    writer.writerows([spelled(cell) for cell in row] for row in rows)
    return text.getvalue().encode(encoding)


def xls(rows):
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Sheet1")
    for row, cells in enumerate(rows):
        for place, cell in enumerate(cells):
            if cell == "#DIV/0!":
                sheet.row(row).set_cell_error(place, cell)
            else:
                sheet.write(row, place, cell)
    book.save(file)
    return file.getvalue()


def ods(rows):
    file = io.BytesIO()
    pd.DataFrame(rows).to_excel(file, engine="odf", header=False, index=False)
    return file.getvalue()


def parquet(rows):
    return pd.DataFrame(rows[1:], columns=rows[0]).to_parquet()


def zipped(**files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


FORMS = {
    "comma": delimited,
    "semicolon with decimal commas": lambda rows: delimited(rows, ";"),
    "tab, as pasted": lambda rows: delimited(rows, "\t", line_end="\r\n"),
    "bar": lambda rows: delimited(rows, "|"),
    "all quoted": lambda rows: delimited(rows, quoting=csv.QUOTE_ALL),
    "bare CR": lambda rows: delimited(rows, line_end="\r"),
    "UTF-8 with a mark": lambda rows: delimited(rows, encoding="utf-8-sig"),
    "UTF-16": lambda rows: delimited(rows, "\t", "utf-16"),
    "UTF-16 without a mark": lambda rows: delimited(rows, "\t", "utf-16-be"),
    "sep line": lambda rows: b"sep=;\r\n" + delimited(rows, ";"),
    "xlsx": lambda rows: workbook(Sheet1=rows),
    "xls": xls,
    "ods": ods,
    "parquet": parquet,
    "zip": lambda rows: zipped(
        **{"export/data.csv": delimited(rows), "__MACOSX/._data.csv": b"\0"}
    ),
}
