"""Finds the characters that no installed font can print. typst would draw the same empty box for each."""

import unicodedata

_LAST_LATIN = "\u017f"  # typst's own fonts have all up to here


def code_point(character: str) -> str:
    return f"<U+{ord(character):04X}>"


def unprintable(text: str) -> list[str]:
    import typst

    def lacking(characters: list[str]) -> list[str]:
        try:
            # PDF/A forbids the empty box, so this fails where one is needed.
            typst.compile(f'#"{" ".join(characters)}"'.encode(), font_paths=fonts, pdf_standards="a-2b", timestamp=0)
        except typst.TypstError as error:
            if "could not be displayed" not in str(error):
                return []
            half = len(characters) // 2
            return lacking(characters[:half]) + lacking(characters[half:]) if half else characters
        return []

    fonts = typst.Fonts()
    return lacking(sorted(one for one in set(text) if one > _LAST_LATIN and unicodedata.category(one)[0] in "LNSP"))
