from playwright.sync_api import expect


def test_step_through_the_phases_and_change_the_capital(visitor):
    visitor.go("Floor and money").tab("Roll-out").sees("Start with")
    visitor.sees("Rearrange, and form no cells")
    expect(visitor.main.locator("svg[aria-label^='After'] .moved").first).to_be_attached()
    visitor.main.get_by_test_id("stRadio").get_by_text("2", exact=True).click()
    expect(visitor.settle().main.locator("svg[aria-label^='Before']")).to_be_visible()

    visitor.fill("Capital", "100")
    visitor.sees("Build no cell yet: none that pays fits a capital of €100.")
    visitor.click("Undo the capital").sees("Start with")
