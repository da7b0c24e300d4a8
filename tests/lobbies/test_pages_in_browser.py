import re
from io import BytesIO

import pytest
import zxingcpp
from PIL import Image
from playwright.async_api import expect

from tests.support.browser import DESKTOP, PHONE, assert_usable
from tests.support.contest import HOUR
from tests.support.lobby import Lobby
from tests.support.phone import NETWORK_ERRORS, catch_up, expect_waiting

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
    [qr] = zxingcpp.read_barcodes(Image.open(BytesIO(await desk.screenshot())), zxingcpp.BarcodeFormat.QRCode)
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
    assert [(team["name"], team["score"]) for team in (await contest.results())["teams"]] == [("#2", 30), ("#1", 10)]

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
    browser.forgive_so_far("ERR_FAILED")
    await phone.reload()
    await expect(draft).to_have_value("Where is 42?")
    await button(phone, "Send the message").click()
    await expect(phone.locator("#message-list li")).to_contain_text(["Where is 42?"])
    await expect(draft).to_have_value("")
    clock.advance(600)
    await expect(phone.get_by_text("Time ran out at 09:10 (UTC).")).to_be_visible()


async def click_twice(page, target, changed):
    """A slow double click: the second comes at the same point, once the page shows what the first did."""
    await target.click(trial=True)
    box = await target.bounding_box()
    await target.click()
    await expect(changed).to_be_visible()
    spots = [(box["x"] + box["width"] * x, box["y"] + box["height"] * y) for x in (0.1, 0.9) for y in (0.1, 0.9)]
    await page.evaluate("document.getAnimations().forEach((each) => each.finish())")
    for spot in spots:
        assert await page.evaluate("([x, y]) => !document.elementFromPoint(x, y).closest('button, a')", spot)


@pytest.mark.parametrize("device", [PHONE, DESKTOP], ids=["phone", "desktop"])
async def test_no_button_takes_the_place_of_check_in_or_of_undo(browser, tied, device):
    await tied.start_with("Alice", "Bob")
    await tied.end()
    desk = await browser.open(tied.page, device, tied.instructor)
    for name in ("Alice", "Bob"):
        await click_twice(desk, button(person(desk, name), "Check in"), person(desk, name).get_by_text("Checked in"))
    await click_twice(desk, button(person(desk, "Bob"), "Undo"), person(desk, "Bob").get_by_text("Not back yet"))
    assert [each["display_name"] for each in await tied.participants("still-out")] == ["Bob"]


async def test_no_button_takes_the_place_of_i_am_ready(browser, lobby):
    phone = await join(browser, f"/join?code={lobby.code}", "Alice")
    await click_twice(phone, button(phone, "I am ready"), phone.get_by_role("heading", name="You are ready"))


async def test_a_page_that_has_just_loaded_lets_a_click_pass_even_with_reduced_motion(browser, tied):
    await tied.start_with("Alice")
    await tied.end()
    desk = await browser.open(tied.page, PHONE, tied.instructor, reduced_motion="reduce")
    at_first = """(button) => {
        const fresh = button.parentNode.appendChild(button.cloneNode(true));
        return getComputedStyle(fresh).pointerEvents;
    }"""
    assert await button(desk, "Check in").evaluate(at_first) == "none"


async def test_what_cannot_be_undone_asks_first_without_scripts(site, browser, lobby):
    await (await lobby.join("Alice")).ready()
    await lobby.join("Bob")
    desk = await browser.open(lobby.page, PHONE, lobby.instructor, java_script_enabled=False)
    phone = await browser.open(f"/join?code={lobby.code}", PHONE, java_script_enabled=False)
    await phone.get_by_label("Your name or nickname").fill("Carol")
    await button(phone, "Join the lobby").press("Enter")
    for page, label, question in (
        (phone, "Leave the lobby", "Leave this lobby?"),
        (desk, "Remove from the lobby: Bob", "Remove this participant?"),
        (desk, "Start everyone", "Nobody can join after the start."),
        (desk, "End the lobby", "This cannot be undone."),
        (desk, "Delete the lobby", "with its names and messages?"),
    ):
        await expect(button(page, label)).to_be_enabled()
        before = site.dump()
        await button(page, label).press("Enter")
        await expect(page.get_by_text(question)).to_be_visible()
        assert site.dump() == before
        async with page.expect_navigation():
            await button(page, label.partition(":")[0]).press("Enter")
        assert site.dump() != before


async def test_a_question_that_is_answered_no_changes_nothing(site, browser, lobby):
    await (await lobby.join("Alice")).ready()
    desk, questions = await browser.open(lobby.page, PHONE, lobby.instructor), []
    desk.on("dialog", lambda dialog: questions.append(dialog.message) or dialog.dismiss())
    before = site.dump()
    for label in ("Remove from the lobby: Alice", "Start everyone", "Delete the lobby"):
        await button(desk, label).click()
    assert [question.split()[0] for question in questions] == ["Alice", "Start", "Delete"]
    assert site.dump() == before


async def racing_phone(browser, lobby):
    phone = await join(browser, f"/join?code={lobby.code}", "Alice")
    await button(phone, "I am ready").click()
    await expect(phone.get_by_role("heading", name="You are ready")).to_be_visible()
    await lobby.start()
    await expect(phone.locator("#readiness")).to_have_attribute("data-ready", "true")
    await expect(phone.locator("#connection")).to_have_text("Connected")
    return phone


async def test_a_pupil_goes_on_with_another_phone_and_the_old_one_still_sends_its_scans(browser, tied):
    old = await racing_phone(browser, tied)
    await old.context.set_offline(True)
    await scan(old, "QR-53")
    await expect_waiting(old, 1)

    new = await browser.open(f"/join?code={tied.code}", PHONE)
    await new.get_by_label("Your name or nickname").fill("alice")
    await button(new, "Join the lobby").click()
    await button(new, "Ask for my place back").click()
    number = await new.locator("#claim-number").inner_text()
    await assert_usable(new)
    desk = await browser.open(tied.page, PHONE, tied.instructor)
    await desk.get_by_text("Hand a place back").click()
    await assert_usable(desk)
    await desk.get_by_label("The number on their phone").fill(number)
    await button(desk, "Find the phone").click()
    await expect(desk.get_by_role("heading", name="Is it Alice")).to_be_visible()
    await assert_usable(desk)
    await button(desk, "Yes, hand it back").click()
    await expect(desk.get_by_text("Alice is back in the lobby.")).to_be_visible()
    await expect(new.locator("#team-name")).to_have_text("Alice")
    await scan(new, "QR-31")
    await expect(new.locator("#points")).to_have_text("10")

    await old.context.set_offline(False)
    await expect(old.locator("#trouble")).to_contain_text("has no scans waiting")
    await expect(old.locator("#points")).to_have_text("40")
    await scan(old, "QR-42")
    await expect(old.locator("#points")).to_have_text("60")
    browser.forgive(*NETWORK_ERRORS, "status of 401", "status of 409")


async def jump(phone, clock, seconds):
    clock.advance(seconds)
    await phone.clock.fast_forward(seconds * 1000)


async def timed_phone(browser, contest, length):
    lobby = await Lobby.create(contest.organiser, contest_class_id=contest.class_id, duration_seconds=length)
    phone = await racing_phone(browser, lobby)
    await phone.clock.install()
    await phone.context.set_offline(True)
    await phone.reload()
    await expect(phone.locator("#connection")).to_have_text("No signal")
    return lobby, phone


async def test_with_no_signal_the_countdown_is_a_short_lobbys(browser, contest, clock):
    lobby, phone = await timed_phone(browser, contest, 1200)
    await expect(phone.locator("#clock")).to_have_text(re.compile(r"0:(20:00|19:\d\d)"))
    await expect(phone.locator("#advice")).to_contain_text("counts to the end of the lobby")
    await scan(phone, "QR-31")
    await expect_waiting(phone, 1)
    await jump(phone, clock, 2 * HOUR)
    await expect(phone.locator("#advice")).to_contain_text("Go back to your instructor")
    assert [await phone.inner_text(part) for part in ("#clock", "#penalty")] == ["0:20:00", "0"]
    await scan(phone, "QR-42")
    await expect(phone.locator("#verdict")).to_contain_text("too late to count")
    desk = await browser.open(lobby.page, PHONE, contest.organiser)
    await expect(desk.locator("#connection")).to_have_text("Ended")
    await phone.context.set_offline(False)
    await expect_waiting(phone, 0)
    clock.advance(2)
    await expect(desk.locator("#roster .roster-points")).to_contain_text("10")
    await expect(desk.get_by_role("link", name="Scans made too late to count: 1")).to_be_visible()
    browser.forgive(*NETWORK_ERRORS)


async def test_with_no_signal_lateness_grows_only_until_a_long_lobby_ends(browser, contest, clock):
    _, phone = await timed_phone(browser, contest, HOUR + 900)
    await jump(phone, clock, HOUR + 60)
    await expect(phone.locator("#clock-label")).to_have_text("Late by")
    await expect(phone.locator("#advice")).to_contain_text("The lobby ends in 0:1")
    await jump(phone, clock, HOUR)
    await expect(phone.locator("#clock")).to_have_text("1:15:00")
    assert [await phone.inner_text(part) for part in ("#penalty-label", "#penalty")] == ["Penalty", "−15"]
    browser.forgive(*NETWORK_ERRORS)
