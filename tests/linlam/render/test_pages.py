"""The HTML pages, in a real browser."""

import shutil
from itertools import combinations

import pytest

from linlam.render.pages import reduction_page
from linlam.render.reductions import Reduction
from linlam.statements.dialects.base import TraceLine
from logic.syntax.charts import BARS, Bar, bar_chart
from tests.conftest import PATIENCE

PAIR = r"\f x. <f x, 2 * f x>"
COIN = r"(\q. measure(q, x. inl(x), y. inr(2 * y))) [3.*, 4.*]"
MARKUP = '</script><img src="x"><!-- &amp; $x$'


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api")
    if (program := shutil.which("chromium") or shutil.which("chromium-browser")) is None:
        pytest.skip("Chromium is not installed")
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, timeout=1000 * PATIENCE)


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a page offline. It must load no other file, and its script must not fail."""
    context = browser.new_context(offline=True)
    context.set_default_timeout(1000 * PATIENCE)
    page, faults, requests = context.new_page(), [], []
    page.on("pageerror", lambda fault: faults.append(fault))
    page.on("request", lambda request: requests.append(request.url))
    path = tmp_path / "page.html"

    def open_page(html):
        path.write_text(html, encoding="utf-8")
        page.goto(path.as_uri())
        return page

    yield open_page
    context.close()
    assert (faults, requests) == ([], [path.as_uri()])


def sequents(page):
    return page.locator(".sequent:visible")


def test_subtrees_fold_and_unfold(linlam, visit):
    page = visit(linlam("tree", "--format", "html", PAIR).out)
    assert sequents(page).count() == 10
    page.locator("summary").nth(2).click()
    assert sequents(page).count() == 3
    page.get_by_text("7 more").click()
    assert sequents(page).count() == 10
    page.click("#fold")
    assert sequents(page).inner_text() == "⊢ λf x. ⟨f x, 2 • f x⟩ : (A ⇒ B) ⇒ A ⇒ B ∧ B"
    page.locator("summary").first.press("Enter")
    assert sequents(page).count() == 2
    page.click("#unfold")
    assert sequents(page).count() == 10


def test_nothing_in_a_tree_overlaps(linlam, visit):
    page = visit(linlam("tree", "--format", "html", "matrix(1, 2, 3; 4, 5, 6; 7, 8, 9)").out)
    page.click("#unfold")
    page.click("#larger")
    boxes = page.eval_on_selector_all(
        ".sequent, .rule", "all => all.map(one => one.getBoundingClientRect().toJSON())"
    )
    assert len(boxes) == 2 * 32
    for a, b in combinations(boxes, 2):
        across = min(a["right"], b["right"]) - max(a["left"], b["left"])
        down = min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])
        assert min(across, down) < 1.5


def test_hiding_terms_and_following_a_hypothesis(linlam, visit):
    page = visit(linlam("tree", "--format", "html", PAIR).out)
    page.locator(".hypothesis[data-name=x]").last.hover()
    assert page.locator(".followed").all_text_contents() == ["x : A"] * 6
    page.uncheck("#terms")
    assert sequents(page).last.inner_text() == "A ⊢ A"


def test_a_name_that_is_bound_again_is_another_hypothesis(linlam, visit):
    page = visit(linlam("tree", "--format", "html", r"\x. fst(x, x. 2 * x)").out)
    page.locator(".hypothesis").first.hover()
    assert page.locator(".followed").all_text_contents() == ["x : A ∧ B"] * 2


def test_stepping_forwards_and_back(linlam, visit):
    page = visit(linlam("trace", "--format", "html", r"<1.*, (\x. 2 * x) 3.*>").out)
    assert page.text_content("#term mark") == "(λx. 2 • x) 3.⋆"
    assert page.is_disabled("#back") and "beta" in page.text_content("#status")
    page.click("#next")
    assert page.text_content("#term mark") == "2 • 3.⋆"
    page.keyboard.press("ArrowRight")
    assert page.text_content("#term") == "⟨1.⋆, 6.⋆⟩"
    assert page.is_disabled("#next") and page.text_content("#status") == "Normal form."
    page.click("#back")
    assert page.text_content("#count") == "Step 1 of 2"


def test_branching_at_a_measurement(linlam, visit):
    page = visit(linlam("trace", "--format", "html", COIN).out)
    page.click("#end")
    left, right = page.locator("#branches button").all_text_contents()
    assert "9/25 (36%)" in left and "16/25 (64%)" in right
    page.get_by_text("measure-right").click()
    page.click("#next")
    assert page.text_content("#term") == "inr(8.⋆)"
    assert "16/25" in page.text_content("#status")
    page.locator("#history li").nth(1).click()
    page.keyboard.press("1")
    assert page.text_content("#term") == "inl(3.⋆)"


def test_a_trace_that_was_cut_short_says_so(linlam, visit):
    page = visit(linlam("trace", "--format", "html", "--max-steps", 1, "2 * 2 * 1.*").out)
    page.click("#end")
    assert page.text_content("#status").startswith("Stopped here")


def test_text_is_never_markup(visit):
    states = [
        TraceLine((MARKUP[:2], MARKUP[2:12], MARKUP[12:])),
        TraceLine((MARKUP, "", ""), MARKUP),
    ]
    page = visit(reduction_page(Reduction().record(states), MARKUP))
    assert page.text_content("#term") == page.title() == MARKUP
    page.click("#next")
    assert page.locator("img").count() == 0


def test_bar_chart(visit):
    bars = [Bar(MARKUP, "3/4", 0.75), Bar("|1⟩", "1/4", 0.25), *[Bar("x", "a", None)] * BARS]
    page = visit(bar_chart(bars, len(bars)))
    assert page.locator("td").first.text_content() == MARKUP
    assert [bar.bounding_box()["width"] for bar in page.locator("span").all()] == [240, 80]
    assert page.locator("tr").last.text_content() == "and 2 more"
