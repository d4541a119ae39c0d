from playwright.sync_api import expect

from pages.common.navigation import TITLES
from tests.browser.driver import Visitor

CUT_OFF = """main => [...main.querySelectorAll("button, label, p, h1, h2, h3, svg text")].filter(label => {
    const box = label.getBoundingClientRect();
    const frame = (label.closest(".js-plotly-plot") ?? main).getBoundingClientRect();
    const isShortened = [label, ...label.querySelectorAll("*")].some(part =>
        part.scrollWidth > part.clientWidth + 1 && getComputedStyle(part).textOverflow === "ellipsis");
    return box.width > 1 && label.textContent.trim() && label.checkVisibility()
        && (isShortened || box.left < frame.left - 1 || box.right > frame.right + 1);
}).map(label => label.textContent)"""


def test_on_a_phone_the_menu_closes_and_no_label_is_cut_off(browser, address):
    phone = Visitor(browser, address, width=390, height=844, is_mobile=True, has_touch=True).open()
    cut_off = {}
    for title in reversed(TITLES.values()):
        phone.page.get_by_test_id("stExpandSidebarButton").click()
        phone.page.get_by_test_id("stSidebarNavLink").filter(has_text=title).click()
        expect(phone.sidebar).to_have_attribute("data-collapsed", "true")
        expect(phone.page.get_by_role("heading", level=1)).to_have_text(title)
        cut_off[title] = phone.settle().main.evaluate(CUT_OFF)
        if title == "Objective space":
            phone.space()
            labels = phone.main.locator(".moga-space .annotation-text").all_text_contents()
            assert {"A* (best of each)", "A⁻ (worst of each)", "Chosen"} <= set(labels)
    assert cut_off == {title: [] for title in cut_off}
    phone.context.close()
