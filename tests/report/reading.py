"""What a written report holds, read without a browser."""

import json

from lxml import html


def report_table(path, columns):
    """The page's rows, with these columns."""
    page = html.fromstring(path.read_bytes(), parser=html.HTMLParser(huge_tree=True, encoding="utf-8"))
    table = json.loads(page.get_element_by_id("study-data").text)["columns"]
    return [list(row) for row in zip(*(table[column] for column in columns), strict=True)]
