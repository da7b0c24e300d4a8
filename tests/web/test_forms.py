"""What every form shares."""

from playwright.async_api import expect

from tests.support.site import PASSWORD

# Resolves to whether each of two presses, with no reply between them, was held back.
PRESS_TWICE = """(button) => {
  const held = [];
  addEventListener("submit", (event) => held.push(event.defaultPrevented));
  button.click();
  button.click();
  return held;
}"""


async def new_team_form(browser, contest):
    page = await browser.open(f"/organiser/contests/{contest.id}/teams", person=contest.organiser)
    await page.fill("[name=name]", "Foxes")
    await page.fill("[name=memberNames]", "Mari")
    return page, page.get_by_role("button", name="Add the team")


async def test_a_second_press_does_not_post_a_form_again(browser, contest):
    page, button = await new_team_form(browser, contest)
    async with page.expect_navigation():
        assert await button.evaluate(PRESS_TWICE) == [False, True]
    assert len(await contest.organiser.get(f"{contest.path}/teams")) == 1


async def test_a_form_posted_after_the_login_ended_says_so_and_leads_back(browser, contest):
    page, button = await new_team_form(browser, contest)
    await page.context.clear_cookies()
    await button.click()
    await expect(page.get_by_role("alert")).to_contain_text("was not saved")
    await page.fill("[name=email]", contest.organiser.email)
    await page.fill("[name=password]", PASSWORD)
    await page.press("[name=password]", "Enter")
    await expect(page).to_have_url(f"/organiser/contests/{contest.id}/teams")
