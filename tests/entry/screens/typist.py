"""Keys sent in one burst, as a quick typist or a barcode reader would."""

import isis

_NAMES = {"\n": "enter", "\b": "backspace"}


async def keys(user, text, *named):
    for key in [*(_NAMES.get(character, character) for character in text), *named]:
        user.send(key)
    await user.settle()


async def go_to(user, text):
    await user.sees("F3")
    await user.press("f3")
    await keys(user, text + "\n")
    await user.sees_no("Go to a field")


def stored(path, mfn):
    with isis.open(path) as db:
        return db.read(mfn).fields
