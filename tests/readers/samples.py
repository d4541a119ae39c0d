"""Small files made from text, and plants in a form that is easy to compare."""

import csv
import io
import zipfile
from xml.sax.saxutils import escape

import numpy as np
import openpyxl
import pytest

from moga_core.readers import ReadError, ReadOptions, Source, read_plant


def sources(*files):
    return [
        file if isinstance(file, Source) else Source(f"f{n}.csv", file.encode() if isinstance(file, str) else file)
        for n, file in enumerate(files, 1)
    ]


def plant_of(*files, **options):
    return read_plant(sources(*files), options=ReadOptions(**options))


def error_of(*files, **options):
    with pytest.raises(ReadError) as caught:
        plant_of(*files, **options)
    return caught.value


def routes_of(plant):
    return {
        part: [
            (plant.machines[plant.step_machines[s]], round(float(plant.piece_times[s]), 9))
            for s in range(plant.starts[j], plant.starts[j + 1])
        ]
        for j, part in enumerate(plant.parts)
    }


def volumes_of(plant):
    return dict(zip(plant.parts, plant.volumes.tolist(), strict=True))


def noted(plant, *words):
    return any(all(word in note for word in words) for note in plant.notes)


def text_of(rows, separator=","):
    output = io.StringIO()
    csv.writer(output, delimiter=separator).writerows(rows)
    return output.getvalue()


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    output = io.BytesIO()
    book.save(output)
    return Source("book.xlsx", output.getvalue())


def ods(rows, repeats=1):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{escape(value)}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    start = f'<table:table-row table:number-rows-repeated="{repeats}">'
    body = "".join(f"{start}{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="Data">{body}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    members = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest/>",
        "content.xml": content,
    }
    return Source("book.ods", zipped(members))


def zipped(members):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return output.getvalue()


def edited(source, change, member="xl/worksheets/sheet1.xml"):
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    return Source(source.name, zipped(members | {member: change(members[member])}))


def summary(plant):
    """Such as 'A x5: Saw 1.5 or Laser 1, Lathe 2 | B x6: Lathe 3 | min | ordered'."""

    def numbers(name, values):
        return "" if values is None else f"{name} {', '.join(f'{value:g}' for value in values)}"

    steps = [f"{plant.machines[i]} {time:g}" for i, time in zip(plant.step_machines, plant.piece_times, strict=True)]
    for step, i, time in zip(*(plant.alternatives or ())[:2], plant.alternative_piece_times, strict=True):
        steps[step] += f" or {plant.machines[i]} {time:g}"
    items = [
        f"{part} x{plant.by_route.volumes[j]:g}: {', '.join(steps[plant.starts[j] : plant.starts[j + 1]])}"
        for j, part in enumerate(plant.by_route.parts)
    ]
    items += [plant.time_unit, "ordered" * plant.ordered, numbers("available", plant.available)]
    items += [plant.current and "cells " + ", ".join(plant.current)]
    items += [f"{centre}: {', '.join(names)}" for centre, names in plant.work_centres.items() if names != (centre,)]
    site = vars(plant.site).items() if plant.site else ()
    items += [numbers(name, values) for name, values in site if np.nan_to_num(values).any()]
    items += [numbers("transfer batches", plant.transfer_batches), numbers("batches", plant.batch_sizes)]
    items += [plant.periods_a_year and f"{plant.periods_a_year:g} a year"]
    return " | ".join(filter(None, items))
