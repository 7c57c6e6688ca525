"""A reader of a report, in headless Chromium."""

import io
import re
from urllib.parse import urlencode

import pandas as pd

from lifegap.cli import main

READY = "main[aria-busy=false]"
DOUBTS = (
    "modelled",
    "bounds only",
    "provisional",
    "some causes not known",
    "some counts hidden",
    "unreliable",
    "implausible",
    "interval in doubt",
    "incomplete period",
)
# Resolves once the page that the action asks for has been made.
_AFTER = """new Promise(done => {
    const main = document.querySelector("main");
    const ready = () => main.getAttribute("aria-busy") === "false" ? done() : setTimeout(ready, 2);
    setTimeout(ready);
})"""

# What only the builder of a report should meet: flags, names of columns, codes and files, and unexplained initials.
BUILDERS_WORDS = re.compile(
    r"--[a-z]|\b[a-z]+_[a-z0-9_]+\b|NULL|\b(us|esp|who)\d{4}|\(s\)|\.(csv|txt|yml|json)\b|lifegap [a-z]+ |warehouse"
    r"|\b(AIAN|API|NHPI|YLL|YPLL|SMR|Kitagawa|Arriaga|joinpoint)\b"
)
# Reads the page with every table and chart.
WALK = """async draws => {
    for (const each of document.querySelectorAll("main details")) each.build();
    if (draws) (await import("#charts/drawing.js")).drawAll();
    const all = selector => [...document.querySelectorAll(selector)];
    const textOf = node => {
        const [walker, texts] = [document.createTreeWalker(node, NodeFilter.SHOW_TEXT), []];
        while (walker.nextNode()) texts.push(walker.currentNode.data);
        return texts.join(" ");
    };
    return {
        text: all("main, header, title").map(each => each.textContent).join(" "),
        readers: all("main > :not(#sources, #checks), header, title, nav, #controls").map(textOf).join(" "),
        fits: document.documentElement.scrollWidth <= innerWidth,
        blank: draws ? all(".chart:not(:has(svg))").filter(each => !each.closest(".brief")).length : 0,
        silent: all("section:not(:has(.finding, .lack, .news, #methods))").map(each => each.id),
        filled: all("section:not(:has(.lack))").map(each => each.id),
    };
}"""


def assert_readable(found, where):
    """Of what WALK gives. Returns the sections that have figures."""
    assert not re.findall(r".{0,60}(?:NaN|undefined|Infinity|\bnull\b|\[object|∞).{0,20}", found["text"]), where
    text = found["readers"]
    jargon = [text[max(0, each.start() - 40) : each.end() + 20] for each in BUILDERS_WORDS.finditer(text)]
    assert not jargon, (where, jargon[:3])
    assert (found["fits"], found["blank"], found["silent"]) == (True, 0, []), (where, found["fits"], found["silent"])
    return set(found["filled"])


def write(built, path, *arguments):
    """A folder, unless the path has a suffix."""
    assert (
        main(["report", "--db", str(built.path), "-o", f"{path}{'/' * (not path.suffix)}", *map(str, arguments)]) == 0
    )
    return path


def shown(value, lower=None, upper=None, digits=1):
    """A figure as a table's cell has it."""
    text = f"{value:,.{digits}f}" + (f" ({lower:,.{digits}f} to {upper:,.{digits}f})" if lower is not None else "")
    return text.replace("-", "−")


class Reader:
    def __init__(self, browser, path, width=1280, address=None):
        self.faults = []
        self.page = page = browser.new_context(viewport={"width": width, "height": 900}).new_page()
        address = address or (path / "index.html" if path.is_dir() else path).as_uri() + "#section=all"
        own = (address.partition("#")[0].removesuffix("index.html"), "data:", "blob:")
        page.on("console", lambda message: message.type == "error" and self.faults.append(message.text))
        page.on("pageerror", lambda error: self.faults.append(error.stack))
        page.on("request", lambda request: request.url.startswith(own) or self.faults.append(request.url))
        page.goto(address)
        page.wait_for_selector(READY)

    def wait(self):
        self.page.evaluate(_AFTER)
        return self

    def go(self, dataset, **choice):
        """By the address. `group__sex` stands for `group.sex`. Unless it names one, every topic is on the page."""
        choice = {"section": "all"} | choice
        asked = urlencode({"dataset": dataset, **{name.replace("__", "."): value for name, value in choice.items()}})
        self.page.evaluate(f"asked => {{ location.hash = asked; return {_AFTER}; }}", asked)
        return self

    def choose(self, name, value):
        self.page.select_option(f'select[name="{name}"]', value)
        return self.wait()

    def options(self, name):
        return self.page.eval_on_selector_all(f'select[name="{name}"] option', "all => all.map(each => each.value)")

    def texts(self, selector):
        return self.page.locator(selector).all_text_contents()

    def said(self, section):
        return " ".join(self.texts(f"#{section} :is(.finding, .lack, .callout, .news, .offer)"))

    def figure(self, section, name=""):
        return self.page.locator(f"#{section} figure", has=self.page.locator("h3", has_text=name)).first

    def table(self, section, name=""):
        cells = """figure => {
            figure.querySelector("details")?.build();
            return [...figure.querySelector("table").rows].map(row => [...row.cells].map(cell => cell.textContent));
        }"""
        header, *rows = self.figure(section, name).evaluate(cells)
        return pd.DataFrame(rows, columns=header).set_index(header[0])

    def chart(self, section, name=""):
        """Its traces, once it has been scrolled to and drawn."""
        chart = self.figure(section, name).locator(".chart")
        chart.scroll_into_view_if_needed()
        chart.locator("svg").first.wait_for()
        return chart.evaluate("chart => chart.data")

    def save(self, section, kind, name=""):
        with self.page.expect_download() as download:
            self.figure(section, name).get_by_role("button", name=f"{kind}: save").click()
        return download.value

    def csv(self, section, name=""):
        return pd.read_csv(self.save(section, "CSV", name).path(), index_col=0)

    def walk(self, draws=True):
        """Reads every section, with every table and chart, and returns those that have figures."""
        return assert_readable(self.page.evaluate(WALK, draws), self.page.url.partition("#")[2])

    def assert_one_judgement(self):
        """Each figure has the same doubts in its table and its CSV, and a chart names all those of its figures."""
        figures = self.page.evaluate(
            """async () => {
                const { doubts } = await import("#data/judgement.js");
                const [make, click, found] = [URL.createObjectURL, HTMLAnchorElement.prototype.click, []];
                HTMLAnchorElement.prototype.click = () => {};
                for (const figure of document.querySelectorAll("main > section:not(#checks) figure")) {
                    figure.querySelector("details")?.build();
                    const saved = await new Promise(done => {
                        URL.createObjectURL = blob => done(blob.text()) ?? "";
                        figure.querySelector(".savers button").click();
                    });
                    const tags = node => [...node.querySelectorAll(".tag")].map(each => each.textContent);
                    const cells = row => [...row.querySelectorAll("td")].map(td => [td.dataset.heading, tags(td)]);
                    found.push({
                        saved,
                        rows: [...figure.querySelectorAll("tbody tr")].map(row => Object.fromEntries(cells(row))),
                        caption: tags(figure.querySelector("figcaption")).join("; "),
                        drawn: figure.querySelector(".chart")?.chart.figures.flatMap(doubts) ?? [],
                    });
                }
                [URL.createObjectURL, HTMLAnchorElement.prototype.click] = [make, click];
                return found;
            }"""
        )
        for figure in figures:
            saved = pd.read_csv(io.StringIO(figure["saved"]))
            for column in saved.filter(like=": status"):
                for status, row in zip(saved[column], figure["rows"], strict=True):
                    assert [each for each in status.split("; ") if each in DOUBTS] == row[
                        column.removesuffix(": status")
                    ]
            assert all(doubt in figure["caption"] for doubt in figure["drawn"])
        for tile in self.page.locator(".tile[data-measure=adjusted_rate]:has(strong)").all():
            doubts, chosen = tile.locator(".tag").all_text_contents(), self.page.locator("#rates .finding").first
            remarks = re.search(r" per 100,000(?: \((.*?)\))?", chosen.text_content())[1] or ""
            assert [each for each in remarks.split("; ") if each in DOUBTS] == doubts
        return len(figures)

    def pages(self):
        return len(re.findall(rb"/Type\s*/Page\b", self.page.pdf()))

    def violations(self, axe):
        """Of any impact, against WCAG 2.2 AA."""
        self.page.evaluate(axe)
        tags = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
        found = self.page.evaluate("tags => axe.run({ runOnly: tags, resultTypes: ['violations'] })", tags)
        return [(each["id"], each["impact"], each["nodes"][0]["html"][:200]) for each in found["violations"]]
