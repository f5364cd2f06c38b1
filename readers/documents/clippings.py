"""A clause of a PDF, cut out of its pages as pictures."""

from collections.abc import Iterator, Sequence
from io import BytesIO
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from .columns import PrintedLine
from .pages import PrintedPage
from .sources import DocumentText

if TYPE_CHECKING:
    from PIL.Image import Image

_SCALE, _GREYS, _MARGIN = 2, 16, 2  # pixels to a point, shades, and points round the print


class Clipping(NamedTuple):
    """`width` is in points."""

    png: bytes
    width: float


def clippings(source: DocumentText, spans: Sequence[range]) -> list[Clipping]:
    """One for each page or column that some lines stand in. None, if the source is no PDF or it cannot be drawn."""
    if not source.pdf:
        return []
    try:
        import pypdfium2
    except ImportError:  # its text was in the cache
        return []
    found = []
    with pypdfium2.PdfDocument(source.pdf) as document:
        for span in spans:
            for number, indices in groupby(span, source.numbers.__getitem__):
                page, printed = document[number - 1], source.pages[number - 1]
                own = [line for at in indices if (line := source.printed[at])]
                left, bottom, right, top = page.get_cropbox()
                crops = [(0.0, 0.0, 0.0, 0.0)]  # the whole page, where its lines have no sure place
                if printed.lines and not page.get_rotation():
                    crops = [
                        (max(x0 - left, 0), max(-y1 - bottom, 0), max(right - x1, 0), max(top + y0, 0))
                        for x0, y0, x1, y1 in _boxes(printed, own)
                    ]
                for crop in crops:
                    if crop[0] + crop[2] + 1 < right - left and crop[1] + crop[3] + 1 < top - bottom:
                        found += _trimmed(page.render(scale=_SCALE, crop=crop, grayscale=True).to_pil())
    return found


def _boxes(page: PrintedPage, own: Sequence[PrintedLine]) -> Iterator[tuple[float, float, float, float]]:
    """Left, top, right and bottom, counting downwards. Each runs on to the next print, and so holds its figures."""
    is_split = page.in_columns and all(line.column for line in own)
    others = [line for line in page.lines if line not in own]
    for column in sorted({line.column for line in own}) if is_split else [0] * bool(own):
        lines = [line for line in own if line.column == column or not column]
        top, bottom = min(line.top for line in lines), max(line.bottom for line in lines)
        beside = [line for line in others if line.column != -column or not column]
        below = min((line.top for line in beside if line.top + 1 > bottom), default=float("inf"))
        above = max((line.bottom for line in beside if line.bottom - 1 < top), default=0 - float("inf"))
        left, right = (page.middle if column > 0 else -float("inf")), (page.middle if column < 0 else float("inf"))
        yield left, min(top, max(above, top - 3 * _MARGIN)), right, max(below, bottom)


def _trimmed(picture: "Image") -> list[Clipping]:
    from PIL import ImageOps

    if (box := ImageOps.invert(grey := picture.convert("L")).getbbox()) is None:
        return []
    cut = ImageOps.expand(grey.crop(box), _SCALE * _MARGIN, 255)
    step = 255 // (_GREYS - 1)
    shades = cut.point(lambda grey: (grey + step // 2) // step)
    shades.putpalette([step * shade for shade in range(_GREYS) for _ in "rgb"])
    shades.save(data := BytesIO(), "png", bits=4)
    return [Clipping(data.getvalue(), cut.width / _SCALE)]
