"""The manual's examples run, its links lead somewhere, and it covers the public surface."""

import pkgutil
import re
import shlex
import shutil
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

import robust_core
from robust_core import Options
from steadyplan.cli import main
from steadyplan.samples import SAMPLES

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def run_examples(page):
    names = {}
    for example in re.findall(r"```python\n(.*?)```", text_of(page), re.DOTALL):
        exec(example, names)
    return names


def sample_commands():
    found = (
        re.findall(r"^    steadyplan (.*resources/samples.*)$", text_of(p), re.MULTILINE)
        for p in PAGES
    )
    return sorted({command for commands in found for command in commands})


def test_the_library_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(SAMPLES["footbridge"].path, tmp_path)
    names = run_examples("docs/library.md")
    assert robust_core.measure(robust_core.load("footbridge.json")) == names["buffered"]


def test_the_example_allocator_allocates(deblaere):
    steadier = run_examples("docs/architecture.md")["steadier"]
    assert steadier(deblaere.schedule, Options()).allocation.schedule == deblaere.schedule


@pytest.mark.parametrize("command", sample_commands())
def test_the_commands_on_the_samples_succeed(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "resources" / "samples", "resources/samples")
    result = CliRunner().invoke(main, shlex.split(command), catch_exceptions=False)
    assert result.exit_code == 0, result.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)$", text_of(target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def paths_in_the_diagram():
    (diagram,) = re.findall(r"```text\n(.*?)```", text_of("docs/architecture.md"), re.DOTALL)
    above = []
    for indent, name in re.findall(r"^( *)(\S+)", diagram, re.MULTILINE):
        above[len(indent) // 2 :] = [name]
        yield ROOT.joinpath(*above)


def test_the_diagram_names_every_package_folder_and_nothing_that_is_gone():
    named = set(paths_in_the_diagram())
    sources = [*(ROOT / "app").rglob("*.py"), *(ROOT / "robust_core").rglob("*.py")]
    assert {source.parent for source in sources} - named == set()
    assert [path for path in named if not path.exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_source_path_and_module_exists(page):
    text = text_of(page)
    for path in re.findall(r"\b(?:\w+/)+\w+\.py\b", text):
        assert any((ROOT / top / path).exists() for top in ("", "robust_core", "app/steadyplan")), (
            path
        )
    for name in re.findall(r"\b(?:robust_core|tests)(?:\.\w+)+", text):
        path = ROOT.joinpath(*name.split("."))
        assert path.with_suffix(".py").exists() or pkgutil.resolve_name(name), name


def test_every_public_name_exists_and_is_documented():
    for name in robust_core.__all__:
        assert getattr(robust_core, name).__doc__
        assert re.search(rf"[`.]{name}\b", text_of("docs/library.md")), name


def test_every_option_is_documented():
    manual = "".join(map(text_of, PAGES))
    for command in main.commands.values():
        for option in command.params:
            if isinstance(option, click.Option):
                assert any(re.search(rf"{flag}\b", manual) for flag in option.opts), option.opts
