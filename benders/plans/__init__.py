"""The way out: a result for people, as words, a drawing, a page, DXF or a spreadsheet. Start at `saving`."""
