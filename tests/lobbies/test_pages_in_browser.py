from io import BytesIO

import zxingcpp
from PIL import Image
from playwright.async_api import expect

from tests.support.browser import PHONE, assert_usable
from tests.support.lobby import Lobby
from tests.support.phone import NETWORK_ERRORS, catch_up

MARKUP = "<b>Bob</b>"


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def person(desk, name):
    return desk.locator("#roster li", has_text=name)


def agree_to_questions(page):
    page.on("dialog", lambda dialog: dialog.accept())


async def join(browser, path, name, code=None):
    phone = await browser.open(path, PHONE)
    if code:
        await phone.get_by_label("Lobby code").fill(code)
    await phone.get_by_label("Your name or nickname").fill(name)
    await button(phone, "Join the lobby").click()
    await expect(phone.locator("#connection")).to_have_text("Live")
    return phone


async def scan(phone, text):
    await button(phone, "Type it").click()
    await phone.locator("#typed").fill(text)
    await phone.locator("#typed").press("Enter")


async def test_an_instructor_and_two_phones_go_from_code_to_start_scan_message_and_end(browser, site, contest):
    desk = await browser.open("/lobbies", person=contest.organiser)
    agree_to_questions(desk)
    await assert_usable(desk)
    await desk.get_by_label("Race to run").select_option(contest.class_id)
    await desk.get_by_label("Length in minutes").fill("45")
    await button(desk, "Create the lobby").click()
    code = await desk.locator("#code").inner_text()
    [qr] = zxingcpp.read_barcodes(Image.open(BytesIO(await desk.screenshot())))
    alice = await join(browser, qr.text.removeprefix(site.url), "Alice")
    bob = await join(browser, "/join", MARKUP, code.lower())

    await button(alice, "I am ready").click()
    await expect(person(desk, "Alice").get_by_text("Ready to go")).to_be_visible()
    await expect(person(desk, MARKUP).get_by_text("Getting ready")).to_be_visible()
    await expect(button(desk, "Start everyone")).to_be_disabled()
    await expect(alice.get_by_role("heading", name="You are ready")).to_be_visible()
    await alice.reload()
    await expect(alice.get_by_role("heading", name="You are ready")).to_be_visible()
    for page in (desk, alice, bob):
        await assert_usable(page)
    await button(bob, "I am ready").click()
    await button(desk, "Start everyone").click()
    await expect(desk.get_by_role("timer")).to_contain_text("0:44:")

    for phone, name, text, points in ((alice, "Alice", "QR-31", "10"), (bob, MARKUP, "QR-53", "30")):
        await expect(phone.locator("#team-name")).to_contain_text(name)
        await scan(phone, text)
        await expect(phone.locator("#points")).to_have_text(points)
    assert [(team["name"], team["score"]) for team in (await contest.results())["teams"]] == [
        (MARKUP, 30),
        ("Alice", 10),
    ]

    await bob.get_by_role("link", name="Lobby and messages").click()
    await bob.get_by_label("Message to the instructor").fill("We are <i>lost</i>")
    await button(bob, "Send the message").click()
    await expect(desk.locator("#message-list li")).to_contain_text([f"{MARKUP} 09:00 We are <i>lost</i>"])
    await assert_usable(bob)

    await button(desk, "End the lobby").click()
    await expect(bob.get_by_role("heading", name="The lobby has ended")).to_be_visible()
    for page in (desk, bob):
        await expect(page.locator("#connection")).to_have_text("Ended")
    await expect(desk.locator("#some-out")).to_contain_text("Not back yet: 2")
    await catch_up(alice)
    await expect(alice.locator("#advice")).to_contain_text("Go back to your instructor")
    await assert_usable(desk)
    for name in ("Alice", MARKUP):
        await button(person(desk, name), "Check in").click()
    await expect(desk.get_by_text("Everyone is accounted for.")).to_be_visible()

    await expect(alice.locator("#readiness")).to_have_attribute("data-ready", "true")
    for page in (desk, bob):
        await page.close()
    await contest.site.stop()
    await alice.get_by_role("link", name="Lobby and messages").click()
    await expect(alice.locator("#connection")).to_have_text("No signal")
    await alice.close()
    browser.forgive(*NETWORK_ERRORS)


async def test_a_removed_participant_is_told_and_can_join_again(browser, lobby):
    desk = await browser.open(lobby.page, PHONE, lobby.instructor)
    agree_to_questions(desk)
    phone = await join(browser, f"/join?code={lobby.code}", "A rude name")
    await assert_usable(desk)
    await button(desk, "Remove from the lobby: A rude name").click()
    await expect(phone.get_by_text("You are no longer in this lobby.")).to_be_visible()
    await expect(desk.locator("#roster li")).to_have_count(0)
    await assert_usable(phone)
    await phone.get_by_label("Your name or nickname").fill("Alice")
    await button(phone, "Join the lobby").click()
    await expect(person(desk, "Alice")).to_be_visible()
    agree_to_questions(phone)
    await button(phone, "Leave the lobby").click()
    await phone.wait_for_url("**/join")
    await expect(desk.locator("#roster li")).to_have_count(0)


async def test_a_message_survives_a_lost_signal_and_a_reload(browser, organiser, clock):
    lobby = await Lobby.create(organiser, duration_seconds=600)
    phone = await join(browser, f"/join?code={lobby.code}", "Alice")
    await button(phone, "I am ready").click()
    await expect(phone.get_by_role("heading", name="You are ready")).to_be_visible()
    await lobby.start()
    draft = phone.get_by_label("Message to the instructor")
    await expect(draft).to_be_visible()
    await expect(phone.locator("#connection")).to_have_text("Live")
    await draft.fill("Where is 42?")
    await phone.route("**/message", lambda route: route.abort(), times=1)
    await button(phone, "Send the message").click()
    await expect(phone.get_by_role("alert")).to_contain_text("did not reach the server")
    browser.forgive("ERR_FAILED")
    await phone.reload()
    await expect(draft).to_have_value("Where is 42?")
    await button(phone, "Send the message").click()
    await expect(phone.locator("#message-list li")).to_contain_text(["Where is 42?"])
    await expect(draft).to_have_value("")
    clock.advance(600)
    await expect(phone.get_by_text("Time ran out at 09:10 (UTC).")).to_be_visible()
