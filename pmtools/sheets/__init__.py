"""CSV text and workbook cells, in which text stays text. Reports and schedule files are both written with these."""
