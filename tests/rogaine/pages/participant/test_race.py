"""The race screen with signal."""

import hashlib
from io import BytesIO

import zxingcpp
from PIL import Image
from playwright.async_api import expect

from nutikas_live.rogaine.actions.entries import finish_hash
from nutikas_live.web.assets import asset_url
from tests.support.browser import PHONE, assert_usable
from tests.support.clock import at
from tests.support.contest import HOUR, Contest, queued
from tests.support.phone import Camera, catch_up, expect_verdict, qr_picture, race_screen, type_text
from tests.support.site import PASSWORD
from tests.support.spectating import watch

IPHONE = "Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X) AppleWebKit/605.1.15 Version/18.0 Safari/604.1"
RECORD_NOTES = """
    window.notes = [];
    const start = OscillatorNode.prototype.start;
    OscillatorNode.prototype.start = function (at) {
        notes.push(`${this.type} ${this.frequency.value}`);
        start.call(this, at);
    };
"""
DETECTOR_THAT_WORKS_ONCE = """
    window.BarcodeDetector = class {
        static getSupportedFormats = async () => ["qr_code"];
        async detect() {
            if (this.used) throw new DOMException("", "NotSupportedError");
            this.used = true;
            return [{ rawValue: "QR-31" }];
        }
    };
"""


def photo_of(picture):
    jpeg = BytesIO()
    picture.save(jpeg, "JPEG")
    return {"name": "photo.jpg", "mimeType": "image/jpeg", "buffer": jpeg.getvalue()}


async def test_a_new_user_goes_from_the_front_page_to_a_finished_race_with_the_camera(browser, contest, tmp_path):
    camera = Camera(browser, tmp_path)
    here = {"latitude": 59.401, "longitude": 24.7}
    page = await browser.open("/", PHONE, permissions=["camera", "geolocation"], geolocation=here)
    await page.get_by_role("link", name="Spring Rogaine").first.click()
    await page.locator("a[href*='/enter']").first.click()
    await page.get_by_label("Your first name").first.fill("Mari")
    await page.get_by_label("Team name").fill("<b>Foxes</b>")
    await assert_usable(page)
    await page.get_by_role("button", name="Enter the team").click()
    await expect(page.locator("#team-name")).to_have_text("<b>Foxes</b>")
    await expect(page.locator("#clock")).to_have_text("1:00:00")

    async def scan(text):
        camera.show(text)
        await page.click("#scan")

    await scan("QR-S")
    await expect_verdict(page, "start")
    await scan(f"{contest.site.url}/c/QR-31?contest={contest.id}")
    await expect_verdict(page, "new", "+10 points")
    await assert_usable(page)
    await scan("QR-F")
    await page.get_by_role("button", name="No, keep racing").click()
    await scan("QR-42")
    await expect_verdict(page, "new", "+20 points")
    await scan("QR-F")
    await expect(page.locator("#finishing")).to_be_visible()
    await assert_usable(page)
    await page.get_by_role("button", name="Yes, finish").click()
    await expect_verdict(page, "finish", "30 points")
    await expect(page.locator("#rank")).to_have_text("1")
    [row] = (await contest.results())["teams"]
    assert (row["status"], row["finalScore"]) == ("finished", 30)
    assert [float(marking["lat"]) for marking in await contest.markings()] == [59.401] * 4


async def test_each_outcome_looks_and_sounds_different(browser, contest):
    page = await race_screen(browser, await contest.team("Foxes", "S"))
    await page.evaluate(f"() => {{ {RECORD_NOTES} }}")
    colours, tunes = set(), set()
    for text, kind in (("QR-31", "new"), ("qr-31 ", "repeat"), ("31", "rejected"), ("QR-42", "waiting")):
        await page.context.set_offline(kind == "waiting")
        await page.evaluate("notes.length = 0")
        await type_text(page, text)
        await expect_verdict(page, kind)
        colours.add(await page.evaluate("getComputedStyle(verdict).backgroundColor"))
        tunes.add(tuple(await page.evaluate("notes")))
    assert len(colours) == len(tunes - {()}) == 4
    await assert_usable(page)
    browser.forgive("ERR_INTERNET_DISCONNECTED")


async def test_a_team_mate_joins_by_the_qr_code_and_a_checkpoint_scores_once(browser, contest, site):
    team = await contest.team("Foxes")
    first = await race_screen(browser, team)
    await expect(first.locator("#join-qr")).to_be_visible()
    await first.evaluate("document.getElementById('join-qr').scrollIntoView({block: 'center'})")
    [code] = zxingcpp.read_barcodes(Image.open(BytesIO(await first.screenshot())), zxingcpp.BarcodeFormat.QRCode)
    second = await browser.open(code.text, PHONE, await site.user("Jüri", "Järv"))
    await assert_usable(second)
    await second.get_by_role("button", name="Join the team").click()
    await expect(second.locator("#members li")).to_have_text(["Mari Mets", "Jüri Järv (you)"])

    async def a_minute_later(phone):
        site.clock.advance(60)
        await phone.reload()  # It then has the server's time.
        await expect(phone.locator("#connection")).to_have_text("Connected")

    await type_text(first, "QR-S")
    await expect_verdict(first, "start")
    await a_minute_later(second)
    await type_text(second, "QR-S")
    await expect_verdict(second, "repeat", "Already started")
    await type_text(second, "QR-42")
    await expect_verdict(second, "new", "+20")
    await catch_up(first)
    await expect(first.locator("#points")).to_have_text("20")
    await a_minute_later(first)
    await type_text(first, "QR-42")
    await expect_verdict(first, "repeat", "Already visited")
    await expect(first.locator("#members li")).to_have_text(["Mari Mets (you)", "Jüri Järv"])
    assert await team.totals() == (20, 0, 0, 20)


async def test_a_scan_before_the_start_counts_later_and_every_phone_says_that_one_is_held(browser, contest):
    await contest.settings(serverClock=True)
    team = await contest.team("Foxes")
    mate = await team.mate()
    page = await race_screen(browser, team)
    await type_text(page, "QR-31")
    await expect_verdict(page, "held", "has not started")
    await expect(page.locator("#held")).to_contain_text("1 scan of your team waits for a start")
    await mate.scan("S", -60)
    await catch_up(page)
    await expect_verdict(page, "new", "+10")
    await mate.scan("F", 600)
    await type_text(page, "QR-42")
    await expect_verdict(page, "held", "after your team's finish")
    await expect(page.locator("#points")).to_have_text("10")
    await assert_usable(page)
    mates = await race_screen(browser, mate)
    for phone in page, mates:
        await expect(phone.locator("#held")).to_contain_text("1 scan of your team waits for the organiser")

    [held] = await contest.held()
    await contest.organiser.post(f"/api/v1/organiser/held-scans/{held['id']}/accept")
    await catch_up(page)
    await expect(page.locator("#visits [data-kind=held], #held:visible")).to_have_count(0)
    await expect(page.locator("#points")).to_have_text("30")


async def test_a_refused_camera_is_explained_and_a_photo_works(browser, contest, tmp_path):
    Camera(browser, tmp_path)
    browser.flags.append("--deny-permission-prompts")
    page = await race_screen(browser, await contest.team("Foxes", "S"))
    await page.click("#scan")
    await expect(page.locator("#other-ways")).to_contain_text("not allowed to use the camera")
    await assert_usable(page)
    async with page.expect_file_chooser() as chooser:
        await page.get_by_role("button", name="Take a photo of the code").click()
    await (await chooser.value).set_files(photo_of(Image.new("RGB", (800, 600), "green")))
    await expect_verdict(page, "rejected", "No code found")
    await page.set_input_files("#photo", photo_of(qr_picture("QR-53", (4000, 3000))))
    await expect_verdict(page, "new", "+30")


async def test_the_browsers_own_detector_is_used_until_it_fails(browser, contest):
    """Chromium on Linux has none, so one stands in for it."""
    page = await race_screen(browser, await contest.team("Foxes", "S"))
    await page.evaluate(f"() => {{ {DETECTOR_THAT_WORKS_ONCE} }}")
    for points in ("+10", "+30"):
        await page.set_input_files("#photo", photo_of(qr_picture("QR-53")))
        await expect_verdict(page, "new", points)


async def test_plain_http_is_explained_and_a_finish_is_still_confirmed(browser, contest, site):
    """Browsers trust 127.0.0.1, so the test's own server is reached under a name."""
    rules = "--host-resolver-rules=MAP forest.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    browser.flags = [flag for flag in browser.flags if "resolver" not in flag] + [rules, "--no-proxy-server"]
    team = await contest.team("Foxes", "S")
    page = await browser.open(f"{site.url.replace('127.0.0.1', 'forest.test')}/race/{team.user_team_id}", PHONE)
    await page.click("#sign-in")
    await page.fill("[name=email]", team.person.email)
    await page.fill("[name=password]", PASSWORD)
    await page.press("[name=password]", "Enter")
    await expect(page.locator("#team-name")).to_have_text("Foxes")
    await expect(page.locator("#readiness")).to_contain_text("Keep it open")
    await page.click("#scan")
    await expect(page.locator("#other-ways")).to_contain_text("plain HTTP")
    await page.set_input_files("#photo", photo_of(qr_picture("QR-F")))
    await page.click("#finish")
    await expect_verdict(page, "finish")


async def test_a_late_team_sees_the_penalty_that_it_would_get(browser, contest):
    team = await contest.team("Foxes")
    await team.scan("S", -HOUR - 121)
    page = await race_screen(browser, team)
    await expect(page.locator("#clock-label")).to_have_text("Late by")
    await expect(page.locator("#clock")).to_contain_text("0:02:")
    await expect(page.locator("#penalty")).to_have_text("−3")
    await page.emulate_media(color_scheme="dark")
    await assert_usable(page)


async def test_durations_and_times_are_the_contests_in_any_zone(browser, site, organiser, clock):
    clock.set("2026-10-26T12:00:00Z")
    contest = await Contest.create(await organiser.sign_in(), openTo="2026-10-27T00:00:00Z")
    await contest.settings(timeZone="Europe/Tallinn")
    night, long = await contest.team("Owls"), await contest.team("Elks")
    await night.scan("S", dt="2026-10-24T23:00:00+03:00")
    await night.scan("F", dt="2026-10-25T05:00:00+02:00")
    await long.scan("S", dt="2026-10-20T12:00:00Z")
    await long.scan("F", dt="2026-10-21T12:10:00Z")
    page = await race_screen(browser, night, timezone_id="America/Los_Angeles")
    await expect(page.locator("#clock")).to_have_text("7:00:00")
    await expect(page.locator("#visits time")).to_have_text(["05:00:00", "23:00:00"])
    await expect(page.locator("#zone")).to_have_text("(Europe/Tallinn)")
    page = await race_screen(browser, long, timezone_id="Asia/Kathmandu")
    await expect(page.locator("#clock")).to_have_text("24:10:00")


async def test_an_iphone_is_steered_to_either_safari_or_the_app(browser, contest):
    page = await race_screen(browser, await contest.team(), user_agent=IPHONE)
    await expect(page.locator("[data-iphone]:visible")).to_contain_text("stay in Safari")
    await page.add_init_script("navigator.standalone = true")
    await page.reload()
    await expect(page.locator("[data-iphone]:visible")).to_contain_text("scan only with the button")


async def test_the_phone_recognises_a_finish_in_every_form_that_the_server_does(browser, contest):
    finish = "Finiš & kõik/2"
    await contest.add_checkpoint("F2", cpid=finish, checkPointType=2)
    forms = [finish, " FINIŠ &amp; KÕIK/2\n", "Finis\u030c & kõik/2", f'{{"CPID": "{finish}"}}']
    forms.append("https://example.org/c/Fini%C5%A1%20%26%20k%C3%B5ik%2F2?contest=1")
    others = ["Finiš", "F2", "null", "/c/%ff", "<b>&"]
    for text in forms + others:
        team = await contest.team("Foxes", "S")
        reply = await team.scan("", checkPointId=text, dt=at(5))
        assert reply["statusOk"] == (text in forms)
    page = await browser.open("/login")
    check = "async ([url, team, texts]) => texts.map((await import(url)).isFinish.bind(null, team))"
    known = {"finishSalt": "salt", "finishHashes": [finish_hash("salt", finish)]}
    found = await page.evaluate(check, [asset_url("js/participant/texts.js"), known, forms + others])
    assert found == [True] * len(forms) + [False] * len(others)

    texts = ["x" * length for length in range(200)] + ["õ🌲" * 500]
    hash_all = "async ([url, texts]) => texts.map((await import(url)).sha256)"
    hashes = await page.evaluate(hash_all, [asset_url("js/participant/sha256.js"), texts])
    assert hashes == [hashlib.sha256(text.encode()).hexdigest() for text in texts]


async def test_the_phone_shows_the_rules_before_the_start_and_the_sum_after_the_finish(browser, contest):
    await contest.rules(sets=[{"name": "<b>Bog</b>", "codes": ["31", "42"], "points": 5}])
    team = await contest.team()
    page = await race_screen(browser, team)
    await expect(page.get_by_text("<b>Bog</b>: Visit all of 31, 42 for a bonus of 5 points.")).to_be_visible()
    await expect(page.locator("#explanation-section")).to_be_hidden()
    await assert_usable(page)
    await team.run("31", "42", start=-1800)
    await team.batch(queued("53", -3000), queued("F", 0))
    await catch_up(page)
    await expect(page.get_by_text("Completed the set <b>Bog</b>")).to_be_visible()
    await expect(page.locator("#explanation .total")).to_contain_text("35")
    await expect(page.locator("#explanation")).to_contain_text("Checkpoint 53: dated before the start")
    await expect(page.locator("#rules")).to_be_hidden()
    await assert_usable(page)


async def test_where_every_member_must_visit_the_phone_says_that_it_waits_for_the_others(browser, contest, clock):
    await contest.rules(everyMember={})
    team = await contest.team("Foxes", "S")
    mate, page, board = (
        await team.mate(),
        await race_screen(browser, team),
        await watch(browser, f"/contests/{contest.id}"),
    )
    await type_text(page, "QR-31")
    await expect_verdict(page, "waiting", "Waiting for your team-mates")
    await mate.scan("42", -5)
    await type_text(page, "QR-42")
    await expect_verdict(page, "new", "+20 points")
    await expect(board.locator("#ticker .what")).to_have_text(["+20", "Start"])
    await type_text(page, "QR-F")
    await expect(page.locator("#finishing")).to_contain_text("stops once every member has done so")
    await page.click("#finish")
    await expect_verdict(page, "waiting", "One member's finish")
