import shutil

import pytest
from support.files import EXAMPLE, INSTANCES, sample

import xdock_fast as xd
from xdock_fast._report.late_trucks import late_trucks

HOSTILE = "<img src=x onerror='window.hacked=1'></script><b>&amp;"


def test_each_late_truck_has_its_cause():
    inbound = [
        {"id": "late", "release": 10, "duration": 5, "due": 12},
        {"id": "queued", "release": 11, "duration": 5, "due": 16, "tardiness_cost": 1},
    ]
    outbound = [{"id": "fed", "duration": 1, "due": 14, "sources": ["late"]}]
    result = xd.solve(xd.Instance(inbound, outbound, inbound_teams=1, outbound_teams=1), iterations=5)
    assert {truck.id: truck.cause for truck in late_trucks(result)} == {
        "late": "its arrival at 10",
        "fed": "source late, ready at 15",
        "queued": "no free team until 15",
    }


def test_the_figure_has_a_bar_for_each_job_and_break():
    figure = xd.gantt(xd.solve(xd.read(EXAMPLE, breaks=["25-26,inbound"]), iterations=5))
    bars = {trace.name: len(trace.y) for trace in figure.data if trace.type == "bar"}
    assert bars == {"break": 2, "early": 2, "on time": 3, "late": 2}
    assert figure.layout.yaxis.ticktext == ("inbound 1", "inbound 2", "outbound 1", "outbound 2")
    assert max(next(trace.y for trace in figure.data if trace.name == "inbound teams in use")) == 2


def test_an_empty_day_has_a_page(tmp_path):
    xd.write_report(xd.solve(xd.Instance()), tmp_path / "plan.html")
    assert "No truck is late" in (tmp_path / "plan.html").read_text()


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not chromium:
        pytest.skip("no Chromium on PATH, so the page is not tested in a browser")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def open_report(browser, tmp_path):
    page = browser.new_page(offline=True)
    trouble = []
    page.on("pageerror", trouble.append)
    page.on("request", lambda request: request.url.startswith(("file:", "data:")) or trouble.append(request.url))

    def load(result):
        xd.write_report(result, tmp_path / "plan.html")
        page.goto((tmp_path / "plan.html").as_uri())
        page.wait_for_selector(".barlayer .point")
        return page

    yield load
    page.close()
    assert trouble == []


def test_the_page_works_offline_and_keeps_ids_as_text(open_report, tmp_path):
    (tmp_path / "day.csv").write_text(sample("clean.csv").read_text().replace(" ", "|").replace("203", HOSTILE))
    page = open_report(xd.solve(xd.read(tmp_path / "day.csv"), compare_teams=True, iterations=200))
    assert page.inner_text("#cost") == "5,005"
    assert page.locator(".barlayer .point").count() == 7
    assert "(this plan)" in page.inner_text("#teams")
    page.locator("#gantt").scroll_into_view_if_needed()
    widest = max(
        (bar.bounding_box() for bar in page.locator(".barlayer .point path").all()), key=lambda box: box["width"]
    )
    page.mouse.move(widest["x"] + widest["width"] / 2, widest["y"] + widest["height"] / 2)
    hover = page.wait_for_selector(".hovertext").text_content()
    assert HOSTILE in hover
    assert "sources: 101, 102, 103" in hover
    assert page.evaluate("window.hacked") is None
    page = open_report(xd.solve(xd.Instance([{"id": HOSTILE, "duration": 5, "due": 1}], name=HOSTILE)))
    assert HOSTILE in page.inner_text("#late")
    assert page.inner_text("h1") == HOSTILE
    assert page.evaluate("window.hacked") is None


def test_a_week_can_be_zoomed(open_report):
    page = open_report(xd.solve(xd.read(INSTANCES / "week-2500x2500.json"), iterations=0))
    span = "document.getElementById('gantt').layout.xaxis.range.reduce((low, high) => high - low)"
    before = page.evaluate(span)
    page.mouse.move(400, 600)
    page.mouse.down()
    page.mouse.move(600, 602, steps=3)
    page.mouse.up()
    page.wait_for_function(f"{span} < {before / 2}")
    assert page.locator(".barlayer .point").count() == 5000


def test_a_plan_for_a_spread_shows_the_risks(open_report):
    page = open_report(xd.solve(xd.read(sample("clean.csv")), teams=(2, 2), iterations=2, arrival_spread=10))
    assert page.locator("#risks tr").count() == 8
    assert page.locator("#spread .point").count() > 10
    assert "long plan" not in page.inner_text("body")


def bars_of(result):
    return {trace.name: len(trace.y) for trace in xd.gantt(result).data if trace.type == "bar" and len(trace.y)}


def test_a_shifts_break_is_named_and_drawn():
    day = xd.read(sample("shift-break.csv"), shifts=["06:00-14:00,5,0,break=10:00-10:30"])
    result = xd.solve(day, iterations=5)
    assert late_trucks(result)[0].cause == "no free team until the break ended at 10:30"
    assert "a break" in xd.simulate(day, result).at_risk[0].cause
    assert bars_of(result) == {"break": 1, "late": 1}


def test_hours_off_are_named_and_shaded():
    result = xd.solve(xd.read(sample("shift-break.csv"), shifts=["11:00-14:00,1,0"]), iterations=5)
    assert late_trucks(result)[0].cause == "no team on duty until 11:00"
    assert bars_of(result) == {"off duty": 1, "late": 1}


def test_the_rules_are_in_words(open_report):
    shifts = [
        f"{hours},1,0,days=Mon-Sat,break={pause}"
        for hours, pause in (("04:00-12:00", "08:00-08:30"), ("12:00-04:00", "00:00-00:30"))
    ]
    text = open_report(xd.solve(xd.read(sample("week-row.csv"), shifts=shifts), iterations=0)).inner_text("#as-read")
    assert "shift Monday to Saturday: 12:00-04:00, with 1 inbound and 0 outbound teams, and a break 00:00-00:30" in text
    assert "=" not in text


def test_a_re_plan_shows_the_present_what_has_begun_and_what_moved(open_report):
    morning = xd.solve(xd.read(INSTANCES / "tuesday.csv"), teams=(4, 3), iterations=0)
    result = xd.solve(xd.read(INSTANCES / "tuesday-1030.csv"), from_plan=morning, now="10:30", iterations=0)
    page = open_report(result)
    assert (page.inner_text("#now"), page.inner_text("#done")) == ("10:30", "12")
    assert page.locator("#running tr").count() == 1 + 7
    assert page.locator("#moved tr").count() == 1 + len(result.changes)
    assert {"done (faded)", "running", "moved or new"} <= set(page.locator(".legendtext").all_text_contents())
    assert page.locator(".annotation").text_content() == "now 10:30"


def test_each_shift_shows_what_a_team_more_or_fewer_costs(open_report):
    shifts = [xd.Shift(0, 100), xd.Shift(100, 200)]
    day = xd.Instance({"duration": [10, 10], "due": [10, 10]}, shifts=shifts, team_cost=50, tardiness_cost=300)
    page = open_report(xd.solve(day, compare_teams=True, iterations=20))
    cells = page.locator("#shift-options tr").nth(1).locator("td").all_inner_texts()
    assert cells == ["1", "0 to 100", "2,950", "-", "-", "-"]  # two jobs have no use for a third team


def test_a_team_that_has_gone_home_is_shaded_from_its_last_job():
    result = xd.solve(xd.read(sample("shading.csv"), shifts=["06:00-14:00,2,0", "14:00-22:00,1,0"]), iterations=5)
    (off_duty,) = (trace for trace in xd.gantt(result).data if trace.name == "off duty")
    assert [(start[11:16], lane) for start, lane in zip(off_duty.base, off_duty.y, strict=True)] == [
        ("14:00", 0),
        ("14:10", 1),
    ]


def test_the_headline_says_whom_to_call_in_and_a_re_plan_opens_at_now(open_report):
    shifts = ["14:00-22:00", "22:00-06:00"]
    earlier = xd.solve(xd.read(sample("walk-in-0.csv"), shifts=shifts), iterations=5)
    page = open_report(xd.solve(xd.read(sample("walk-in.csv")), from_plan=earlier, now="22:00", iterations=20))
    assert page.inner_text("#calls").split("\n") == [
        "2 inbound + 0 outbound",
        "teams to call in for 22:00 to 06:00+1; was 1 + 0",
    ]
    assert page.evaluate("gantt.layout.xaxis.range[0]")[11:13] == "21"


# The labels that can be read within the charts that match a selector.
LABELS = """selector => [...document.querySelectorAll(selector + " .bartext")].filter(label => {
    const [box, plot] = [label, label.closest(".main-svg")].map(one => one.getBoundingClientRect());
    return box.height >= 8 && box.left >= plot.left + 85 && box.right <= plot.right - 15;
}).map(label => label.textContent)"""


def test_a_chart_in_clock_times_survives_turning_the_phone_and_its_pages(open_report):
    page = open_report(xd.solve(xd.read(INSTANCES / "tuesday.csv"), teams=(4, 3), iterations=0))
    height = page.evaluate("gantt.offsetHeight")
    page.set_viewport_size({"width": 800, "height": 390})
    page.wait_for_function("gantt.querySelector('.main-svg').clientWidth < 800")
    for button, truck in (("#whole", "IN-101"), ("#later", "IN-101"), ("#later", "OUT-215")):
        page.click(button)
        page.wait_for_function(f"({LABELS})('#gantt').includes('{truck}')", timeout=5000)
    assert page.evaluate("[gantt.layout.xaxis.type, gantt.offsetHeight]") == ["date", height]


def test_every_bar_can_be_told_on_a_desktop_a_phone_and_paper(open_report, tmp_path):
    result = xd.solve(xd.generate(80, 80), teams="auto", compare_teams=True, iterations=2)
    ids = set(result.instance.ids)
    page = open_report(result)
    seen = set(page.evaluate(LABELS, "#gantt"))
    page.click("#later")
    page.wait_for_function(f"({LABELS})('#gantt').includes('{result.instance.ids[result.schedule.start.argmax()]}')")
    assert seen | set(page.evaluate(LABELS, "#gantt")) == ids
    page.emulate_media(media="print")
    page.wait_for_selector("#paper .bartext", state="attached")
    assert set(page.evaluate(LABELS, "#paper")) == ids
    assert page.locator("#paper .main-svg").first.bounding_box()["width"] < 186 / 25.4 * 96  # A4 within its margins
    page.emulate_media(media="screen")
    page.set_viewport_size({"width": 390, "height": 800})
    page = open_report(result)
    assert page.evaluate(LABELS, "#gantt") and page.evaluate("document.documentElement.scrollWidth") <= 390
    buttons, legend = (page.locator(f"#gantt .{name}").bounding_box() for name in ("modebar", "legend"))
    assert buttons["y"] + buttons["height"] <= legend["y"]
    xd.write_sheets(result, tmp_path / "sheets.html")
    page.goto((tmp_path / "sheets.html").as_uri())
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    page.emulate_media(media="print")
    assert (
        page.pdf(format="A4").count(b"/Type /Page\n") == result.schedule.inbound_teams + result.schedule.outbound_teams
    )
