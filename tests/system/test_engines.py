"""A participant's whole race and the live leaderboard, in each browser engine at a phone's size."""

import pytest

from nutikas_live.web.assets import asset_url
from tests.support.clock import at
from tests.support.contest import HOUR, ORGANISER, queued
from tests.support.engines import ENGINES, WIDTH, Phone, browser_of
from tests.support.guests import slip_of
from tests.support.layout import layout_faults
from tests.support.phone import qr_picture
from tests.support.site import PASSWORD

pytestmark = pytest.mark.slow

LINES = """return [...document.querySelectorAll(arguments[0])].map((each) => {
    const range = new Range();
    range.selectNodeContents(each);
    return new Set([...range.getClientRects()].map((box) => Math.round(box.top))).size;
})"""
# The badge fades after a moment, and a slow machine must still find it.
HOLD_THE_GAINS = """const animate = Element.prototype.animate;
    Element.prototype.animate = function (...options) {
        const animation = animate.apply(this, options);
        if (!this.matches(".gain")) animation.finish();
        else Object.assign(animation, { currentTime: 1300, playbackRate: 0 });
        return animation;
    }"""

# A test leaves a page sooner than any person. If it does so while the worker registers, WebKit never installs that.
WORKER_IS_ACTIVE = "return navigator.serviceWorker.getRegistration().then((found) => Boolean(found?.active))"

WRITE_WITHOUT_PAUSE = """return import(arguments[0]).then(({ scans }) => {
    (async () => { for (;;) await scans.change("none", {}); })();
})"""


@pytest.fixture(params=ENGINES, scope="module")
async def engine(request, tmp_path_factory):
    async with browser_of(request.param, tmp_path_factory.mktemp(request.param) / "home") as driver:
        yield request.param, driver


@pytest.fixture
async def phone(engine, site):
    yield (phone := Phone(*engine, site.url))
    await phone.put_away()


async def join(phone, slip, name):
    await phone.open(slip)
    await phone.until(WORKER_IS_ACTIVE)
    await phone.type("#name", name)
    await phone.tap("main form button")
    await phone.until("return document.querySelector('#readiness')?.dataset.ready === 'true'")


async def type_text(phone, text):
    await phone.tap(".dock [data-way=type]")
    await phone.type("#typed", text)
    await phone.tap("#typing-form .primary")


async def test_a_page_that_is_left_while_it_writes_holds_up_no_later_one(phone, contest):
    await join(phone, await slip_of(contest), "Mari")
    await phone.run(WRITE_WITHOUT_PAUSE, asset_url("js/participant/store.js"))
    for count, code in enumerate(("S", "31"), 1):
        await phone.open(f"/c/QR-{code}?contest={contest.id}")
        await phone.until("return document.querySelectorAll('#visits .control').length", holds=count.__eq__)
        await phone.run(WRITE_WITHOUT_PAUSE, asset_url("js/participant/store.js"))
    await phone.open("/race/app")
    await phone.sees_exactly("#points", "10")


async def test_going_back_gives_a_failed_form_as_it_was_typed_and_after_signing_out_nothing(phone, admin):
    await phone.open("/login?next=/organiser/new")
    await phone.type("[name=email]", admin.email)
    await phone.type("[name=password]", PASSWORD)
    await phone.tap("main button")
    await phone.type("[name=name]", "Night Rogaine")
    await phone.run("const { form } = document.querySelector('#name'); form.csrf.value = ''; form.noValidate = true")
    await phone.tap("main form .primary")
    await phone.sees("main", "This form has expired")
    await phone.back()
    await phone.until("return document.querySelector('#name').value", holds="Night Rogaine".__eq__)

    await phone.open("/admin/accounts")
    await phone.sees("main", admin.email)
    await phone.tap("form[action='/logout'] button")
    await phone.sees("a[href='/login']")
    await phone.back()
    await phone.sees_exactly("h1", "Sign in")


async def test_from_the_slip_to_the_finish_with_a_stretch_without_signal(phone, site, contest, clock, tmp_path):
    async def photograph(text):
        qr_picture(text).save(path := tmp_path / f"{len(text)}.png")
        await phone.type("#photo", path)

    slip = await slip_of(contest)
    await join(phone, slip, "Mari")
    await phone.sees("#readiness", "Ready to race with no signal")
    await phone.open(f"/c/QR-S?contest={contest.id}")
    await phone.sees("#verdict[data-kind=start]")
    await photograph("QR-31")
    await phone.sees("#verdict", "+10")

    await site.stop()
    await type_text(phone, "QR-42")
    await phone.sees("#verdict", "Saved, waiting for signal")
    await phone.open(f"/c/QR-53?contest={contest.id}")
    await phone.sees("#unsent", "2 scans")
    await photograph(f"{site.url}/c/QR-W")
    await phone.sees("#unsent", "3 scans")
    await phone.reload()
    await phone.sees("#unsent", "3 scans")
    await phone.open(f"/contests/{contest.id}")
    await phone.sees("h1", "No answer from the server")
    await phone.open("/")
    await phone.sees("#unsent", "3 scans")

    clock.advance(600)
    await site.start()
    await phone.sees_exactly("#points", "60")
    await phone.sees_exactly("#unsent")

    await phone.open("/login")
    await phone.forget_everything()
    await join(phone, slip, "Mari")
    await phone.sees_exactly("#points", "60")
    await phone.sees_exactly("#members li", "Mari (you)")
    await type_text(phone, "QR-F")
    await phone.tap("#finish")
    await phone.sees("#verdict[data-kind=finish]")
    # Not in order: the server's clock stands still here, so each page that asks for it sets the phone's times back.
    assert sorted(each["checkPointCPCode"] for each in await contest.markings()) == ["31", "42", "53", "F", "S", "W"]
    [result] = (await contest.results())["teams"]
    assert (result["finalScore"], result["status"]) == (60, "finished")


async def test_only_firefox_offers_to_keep_storage_and_only_once(phone, contest):
    await join(phone, await slip_of(contest), "Mari")
    if phone.engine == "firefox":
        await phone.sees("#persistence", "may delete scans")
        await phone.run("navigator.storage.persist = async () => (window.asked = (window.asked ?? 0) + 1) && false")
        await phone.tap("#persist")
        assert await phone.run("return window.asked") == 1
    await phone.reload()
    await phone.sees("#connection", "Connected")
    await phone.sees_exactly("#persistence")


async def test_with_no_camera_the_other_ways_are_offered_and_no_other_app_is_blamed(phone, contest):
    await join(phone, await slip_of(contest), "Mari")
    if await phone.run("return navigator.mediaDevices.enumerateDevices().then((all) => all.length)"):
        await phone.run("navigator.mediaDevices.getUserMedia = () => Promise.reject({ name: 'NotFoundError' })")
    await phone.tap("#scan")
    await phone.sees("#other-ways-why", "no camera on this device")
    await phone.sees("#other-ways [data-way=type]")


async def test_the_leaderboard_moves_and_catches_up_after_a_restart(phone, site, contest):
    foxes, owls = await contest.team("Foxes", "S", "31"), await contest.team("Owls", "S")
    await phone.open(f"/contests/{contest.id}")
    await phone.sees_exactly("#connection", "Live")
    await phone.sees_exactly(".board .name", "Foxes", "Owls")
    await owls.scan("42")
    await phone.sees_exactly(".board .name", "Owls", "Foxes")
    await phone.sees("#ticker", "Takes the lead")
    await site.restart()
    await foxes.scan("53")
    await phone.sees_exactly("#connection", "Live")
    await phone.sees_exactly(".board .points b", "40", "20")
    [marking] = [each for each in await foxes.markings() if each["checkPointCPCode"] == "53"]
    await contest.organiser.delete(f"{ORGANISER}/markings/{marking['id']}?rescore=true")
    await phone.sees_exactly(".board .name", "Owls", "Foxes")


@pytest.mark.parametrize("language", ["en", "et"])
async def test_every_word_can_be_read_in_a_wide_font(phone, site, contest, clock, language):
    await contest.edit(name="Kõrvemaa sügisrogain", openFrom=at(-12 * HOUR), visibleFrom=at(-13 * HOUR))
    long_race = await contest.add_class(name="24 h", orderNr=2, duration=24 * HOUR, maxDuration=25 * HOUR)
    await contest.add_checkpoint("99", checkPointType=1, score=120)
    leader = await (await contest.team("Swift Owls")).run("53", start=-1200)
    late = await (await contest.team("Northern Badgers")).run("31", start=-HOUR - 700)
    await (await contest.team("Bog Hares")).run("42", start=-HOUR - 400, finish=0)
    await (await contest.team("Lost Moose")).run("42", start=-3 * HOUR, finish=0)
    await (await contest.team("Night Cranes", class_id=long_race)).run("42", start=-11 * HOUR)
    await contest.rules(long_race, required={"codes": ["31"]})
    await (await contest.team("Soggy Boars", class_id=long_race)).run("42", start=-HOUR, finish=0)
    for status in ("disqualified", "retired"):
        team = await contest.team("Öökullid", "S")
        await contest.organiser.put(f"{team.path}/status", {"status": status, "reason": "Jury"})
    faults = {}

    async def check(name):
        faults[name] = await layout_faults(phone)

    board = f"/contests/{contest.id}"
    await phone.open(f"/language/{language}")
    assert await phone.run("return innerWidth") == WIDTH
    await check("home")
    for path, team in (board, late), (f"{board}/screen", leader):
        await phone.open(path)
        await phone.sees("#connection[data-state=live]")
        await phone.run(HOLD_THE_GAINS)
        await team.batch(queued("99", 0))
        await phone.sees("#ticker .leads")
        await phone.sees(".gain")
        await check(path)
        assert set(await phone.run(LINES, "[data-status=running] :is(.state, .clock)")) == {1}
    await phone.open(f"{board}/teams/{late.id}")
    await phone.sees("#legend li")
    await check("team")

    slip = await slip_of(contest, "Šokolaaditiim")
    for name, path in {"my teams": "/race", "entry": f"{board}/enter", "slip": slip}.items():
        await phone.open(path)
        await phone.until(WORKER_IS_ACTIVE)
        await check(name)
    await join(phone, slip, "Mari")
    await check("race screen")
    await phone.run("document.querySelectorAll('#own-track, #tracker').forEach((fold) => (fold.open = true))")
    await phone.sees("#tracker-address")
    await check("own track")
    await phone.run("document.querySelector('#own-track').open = false")
    await type_text(phone, "QR-S")
    await phone.sees("#verdict[data-kind=start]")
    await site.stop()
    await type_text(phone, "QR-31")
    await phone.sees("#verdict[data-kind=waiting]")
    await check("no signal")
    await type_text(phone, "QR-F")
    await phone.sees("#finishing")
    await check("finishing")
    assert {name: found for name, found in faults.items() if found} == {}
