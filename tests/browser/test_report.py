import re
from dataclasses import replace

from moga_core import Rules, example_plant, solve
from moga_core.examples import example_flow, example_rates
from moga_core.render.html import report_html
from moga_core.studies.study import Study


def printed_pages(page):
    return len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True)))


def test_five_cells_print_on_at_most_nine_pages_and_the_method_only_on_request(browser):
    plant = example_plant("job-shop")
    flow = replace(example_flow(plant), move_wait=24)  # So that the cells are to be built, and have a schedule.
    result = solve(plant, Rules(5), effort=0.2, flow=flow)
    report = report_html(Study(result=result, weights=result.weights, flow=flow, rates=example_rates(plant)))
    page = browser.new_page()
    page.set_default_timeout(120_000)
    page.set_content(report)
    assert "Closeness" in page.locator("body").inner_text()
    page.emulate_media(media="print")
    on_paper = page.locator("body").inner_text()
    assert all(words in on_paper for words in ("Build", "An order takes", "The move schedule", "What this assumes"))
    assert not any(words in on_paper for words in ("Drag", "loseness", "A*"))
    assert 4 <= printed_pages(page) <= 9
    page.emulate_media(media="screen")
    page.get_by_role("checkbox").check()
    page.emulate_media(media="print")
    assert printed_pages(page) > 9
    page.close()
