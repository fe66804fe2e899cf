"""The repository's address, the links that answer a finding, and the checks of the site's links."""

import subprocess
import zipfile
from urllib.parse import parse_qs, unquote, urlsplit

import answers
import pytest
from bs4 import BeautifulSoup
from check_addresses import answer_faults, cross_link_faults, local_paths
from docutils import nodes
from docutils.core import publish_doctree
from myst_parser.docutils_ import Parser
from repository import SETTING, find_repository, public
from support import ROOT

from fuzzyinv.papers.record import Finding

HOME = "https://github.com/owner/name"
WORKFLOW = {"GITHUB_SERVER_URL": "https://github.com", "GITHUB_REPOSITORY": "flow/name"}


@pytest.mark.parametrize(
    ("address", "home"),
    [
        (f"{HOME}.git", HOME),
        ("http://www.GitHub.com/owner/name/", HOME),
        ("git@github.com:owner/name.git", HOME),
        ("ssh://git@github.com:22/owner/name", HOME),
        ("git@github.com:owner/owner.github.io.git", "https://github.com/owner/owner.github.io"),
        ("git@gitlab.com:group/part/name.git", "https://gitlab.com/group/part/name"),
        ("https://codeberg.org/owner/n", "https://codeberg.org/owner/n"),
    ],
)
def test_a_public_address_is_read_in_each_form(address, home):
    assert str(public(address)) == home


@pytest.mark.parametrize(
    "address",
    [
        *("", "/srv/git/name.git", "../name", "C:/code/name", "file:///srv/owner/name"),
        *("github.com/owner/name", "git://github.com/owner/name", "https://github.com/owner"),
        *("https://git.firm.example/owner/name", "git@localhost:owner/name"),
        *("https://github.com.example/owner/name", "https://github.com:8443/owner/name"),
        *("https://me:word@github.com/owner/name", "https://word@github.com/owner/name"),
        *("ssh://me@github.com/owner/name", f"{HOME}?token=word", f"{HOME}/tree/main"),
        *("https://github.com/owner/..", 'https://github.com/owner/"name'),
    ],
)
def test_any_other_address_is_not_public(address):
    assert public(address) is None


def checkout(folder, **remotes):
    subprocess.run(["git", "init", "-q", folder], check=True)
    for name, address in remotes.items():
        subprocess.run(["git", "remote", "add", name, address], cwd=folder, check=True)
    return folder


def test_the_setting_comes_before_the_workflow_and_that_before_origin(tmp_path):
    root = checkout(tmp_path, fork="git@github.com:fork/name", origin=HOME)
    assert find_repository(root, {}).path == "owner/name"
    assert find_repository(root, WORKFLOW).path == "flow/name"
    assert find_repository(root, WORKFLOW | {SETTING: "https://gitlab.com/a/b"}).path == "a/b"


def test_nothing_private_is_taken_and_nothing_invented(tmp_path):
    root = checkout(tmp_path, origin=str(ROOT), other="https://me:word@github.com/owner/name")
    assert find_repository(root, WORKFLOW | {"GITHUB_SERVER_URL": "https://firm.example"}) is None
    checkout(root, upstream=HOME)
    assert str(find_repository(root, {})) == HOME
    (root / "unpacked").mkdir()
    assert find_repository(root / "unpacked", {}) is None


def test_a_wrong_setting_is_refused_and_not_repeated(tmp_path):
    with pytest.raises(ValueError, match=SETTING) as refusal:
        find_repository(tmp_path, {SETTING: "https://me:sesame@github.com/owner/name"})
    assert "sesame" not in str(refusal.value)


def test_binder_is_sent_to_the_notebook_in_the_repository():
    address = urlsplit(public(HOME).binder("notebooks/tu.ipynb"))
    assert unquote(address.path) == f"/v2/git/{HOME}.git/main"
    assert parse_qs(address.query) == {"labpath": ["notebooks/tu.ipynb"]}


def linked(monkeypatch, markdown, address=HOME):
    """Return the links that the book puts beside the findings of this Markdown."""
    monkeypatch.setattr(answers, "repository", lambda: public(address))
    settings = {"myst_enable_extensions": ["dollarmath"]}
    tree = publish_doctree(markdown, parser=Parser(), settings_overrides=settings)
    answers.link_findings(None, tree, "notebooks/kaur")
    return [raw.astext() for raw in tree.findall(nodes.raw) if 'class="answer"' in raw.astext()]


@pytest.mark.parametrize(
    ("address", "field"), [(HOME, "body"), ("https://gitlab.com/a/b", "issue[description]")]
)
def test_an_issue_quotes_its_finding_as_text(monkeypatch, address, field):
    problem = r'R&D + 5% of #12 by @me, "$a_1 < \frac{b}{2}$" and ```` ``` ```` end.'
    finding = Finding("elasticity", "error", "eq. 3", problem, "It is {x}.", {"x": 2})
    (line,) = linked(monkeypatch, str(finding), address)
    issue, source = (link["href"] for link in BeautifulSoup(line, "html.parser").select("a"))
    quoted = parse_qs(urlsplit(issue).query)[field][0].split("````")[1]
    assert quoted == (
        'text\nelasticity (eq. 3). R&D + 5% of #12 by @me, "$a_1 < \\frac{b}{2}$" and ``` end.'
        "\n\nIn numbers: It is 2.\n"
    )
    path, _, number = source.partition("/main/")[2].partition("#L")
    assert '"elasticity"' in (ROOT / path).read_text("utf-8").splitlines()[int(number) - 1]


def test_only_a_findings_own_entry_is_linked_and_only_with_an_address(monkeypatch):
    link = '<a href="tu.html#finding-x">x</a>'
    markdown = f"- {link} (eq. 1). Wrong.\n- A slip. See {link}."
    (line,) = linked(monkeypatch, markdown)
    assert "papers/tu/findings.py" in line
    assert linked(monkeypatch, markdown, address="") == []


@pytest.mark.parametrize(
    ("address", "old", "new", "fault"),
    [
        (HOME, "", "", None),
        (HOME, "issues/new", "issues", "lacks its link"),
        (HOME, "findings.py", "slips.py", "lacks its link"),
        (HOME, "name/issues", "other/issues", "lacks its link"),
        (HOME, 'class="repository"', "", "a repository that it does not name"),
        (HOME, 'id="finding-', 'id="', "has no finding"),
        ("", "", "", "a repository that it does not name"),
        ("", 'class="answer"', "", None),
    ],
)
def test_a_finding_that_cannot_be_answered_is_a_fault(address, old, new, fault):
    links = answers.finding_links(public(HOME), "kaur", "elasticity", "Text.")
    page = f'<li><p><span id="finding-elasticity"></span></p>{links}</li>'
    page += f'<p class="repository">{answers.statement(public(address))}</p>'
    found = list(answer_faults(BeautifulSoup(page.replace(old, new), "html.parser")))
    assert fault in found[0] if fault else found == []


@pytest.mark.parametrize(
    ("text", "is_local"),
    [
        ('<a href="https://example.org/home/page">a/tmp/b</a> Qk+/tmp/x', False),
        ("<pre>/home/me/out</pre>", True),
        (r"Wrote 3 files to\n/tmp/out", True),
        (r'"C:\\Users\\me"', True),
        ('<a href="file:///srv/book">', True),
        (f'File "{ROOT.as_posix()}/fuzzyinv/checks.py"', True),
    ],
)
def test_a_local_path_is_found(tmp_path, text, is_local):
    (tmp_path / "a.ipynb").write_text(text)
    assert len(list(local_paths(tmp_path))) == is_local


def test_a_local_path_is_found_inside_an_archive(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.whl", "w", zipfile.ZIP_DEFLATED) as wheel:
        wheel.writestr("a.pth", f"{ROOT.as_posix()}/fuzzyinv")
    (found,) = local_paths(tmp_path)
    assert found.startswith("a.whl, a.pth: has a local path")


@pytest.mark.parametrize(
    ("old", "new", "count"),
    [
        ("", "", 0),
        ("#advice", "", 2),
        ("#install", "", 2),
        ("tu.html", "other.html", 3),
        ('id="advice"', "", 3),
        ("article", "nav", 11),  # the contents beside each page do not count
    ],
)
def test_a_missing_cross_link_is_a_fault(tmp_path, old, new, count):
    advice, chapter = "notebooks/does_fuzziness_pay.html", "notebooks/tu.html"
    pages = [advice, chapter, "book/spreadsheet.html", "book/api.html"]
    targets = [*pages[1:], f"{advice}#advice", "book/package.html#install"]
    links = "".join(f'<a href="../{target}"></a>' for target in targets)
    text = f'<article><div id="advice"><div id="rerun-it">{links}</div></div></article>'
    for name in pages:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text.replace(old, new))
    assert len(list(cross_link_faults(tmp_path.resolve(), [chapter]))) == count
