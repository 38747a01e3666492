"""Building a path on the workbench's page, with nothing but clicks and keys."""

from selenium.webdriver import Keys
from workbench_page import WorkbenchPage

FORM = "dialog.element-form"


def retype(box, keys):
    box.send_keys(Keys.CONTROL + "a")  # by itself, as Marionette holds Ctrl to the end of a call
    box.send_keys(keys)


class BuildingPage(WorkbenchPage):
    def type(self, address, text):
        retype(self.field(address), text + Keys.ENTER)
        self.settle()

    def appeared(self, selector):
        return self.until(lambda: self.all(selector))[0]

    def gone(self, selector):
        self.until(lambda: not self.all(selector) or self.all("dialog .refusal:not(:empty)"))
        assert [each.text for each in self.all("dialog .refusal:not(:empty)")] == []
        self.settle()

    def start_from(self, number):
        self.appeared(f".start:nth-child({number})").click()
        self.gone("dialog")

    def pick(self, **symbol):
        """Click the label of a symbol, such as ``line="west-east"``."""
        [(name, text)] = symbol.items()
        self.click(f'#diagram [data-{name}="{text}"] text')

    def fill(self, texts):
        """Type into the open form, and confirm it. An empty text clears its box."""
        self.appeared(FORM)
        for name, text in texts.items():
            box = self.find(f'{FORM} [name="{name}"]')
            if box.tag_name == "select":
                self.find(f'{FORM} [name="{name}"] [value="{text}"]').click()
            else:
                retype(box, text or Keys.DELETE)
        self.find(f"{FORM} .primary").click()
        self.gone(FORM)

    def act(self, action, texts=()):
        """On the chosen element, or on that of the open list of all elements."""
        in_list = self.all("dialog.outline")
        self.find(f'.outline [value="{action}"]' if in_list else f"#{action}-element").click()
        if action != "add":
            self.fill(dict(texts))

    def add(self, what, texts=()):
        self.act("add")
        self.appeared(f'.additions [value^="{what} "]').click()
        self.fill(dict(texts))
        self.gone("dialog.additions")

    def listed(self, key):
        if not self.all("dialog.outline"):
            self.find("#all-elements").click()
        self.appeared(f'.outline option[value="{key}"]').click()

    def save_as(self, name):
        for button in self.all(".outline .buttons button"):
            button.click()
        self.find("#save").click()
        retype(self.appeared(".file-dialog input"), name + Keys.ENTER)
        self.gone("dialog")
