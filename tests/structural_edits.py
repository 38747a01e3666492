"""Random edits to what a path consists of, as the page asks for them."""


def random_structural_edit(ask, chance, state=""):
    """``ask(request, **given)`` answers. An edit may be refused, and then has an ``error``."""
    key = chance.choice(ask("outline", state=state)["rows"])["key"]
    given = {
        "key": key,
        "state": state,
        "action": chance.choice(["add", "add", "rename", "remove"]),
    }
    if given["action"] == "add":
        offers = ask("additions", **given)["offers"]
        near = [each for each in offers if not each["word"].endswith(" path:")]
        given["word"] = chance.choice(chance.choice([near or offers, offers]))["word"]
    elif given["action"] == "rename":
        fields = ask("element-form", **given).get("fields", ())
        given["texts"] = {each["key"]: f"Ω <&'> {chance.randrange(999)}" for each in fields}
    return ask("element-edit", **given)
