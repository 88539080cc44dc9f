"""Drives the viewer's page in headless Chromium, and checks what it shows against the trace."""

import sys
from contextlib import contextmanager
from itertools import count
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest
from test_view_server import ROOT, served, trace_of

import oscillon
from oscillon._constraints import constraints_of

sys.path.append(str(ROOT / "bench"))
from browser import PATIENCE_SECONDS, NoBrowser, chromium, settle  # noqa: E402

selenium = pytest.importorskip("selenium.webdriver", reason="the Python package selenium is not installed")
Wait = pytest.importorskip("selenium.webdriver.support.wait").WebDriverWait


class Page:
    """Each action waits until the panels have caught up."""

    def __init__(self, driver):
        self.driver = driver

    def find(self, selector):
        element = self.driver.find_element("css selector", selector)
        self.driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", element)
        return element

    def each(self, selector, expression):
        script = f"return [...document.querySelectorAll(arguments[0])].map(e => {expression})"
        return self.driver.execute_script(script, selector)

    def texts(self, selector):
        return self.each(selector, "e.textContent")

    def text(self, selector):
        return self.texts(selector)[0]

    def rows(self, table):
        return self.each(f"{table} tbody tr", "[...e.cells].map(cell => cell.textContent)")

    def series(self, panel):
        return self.each(f"{panel} .graph", "e.data")[0]

    def ranges(self):
        return self.each(".timeline .js-plotly-plot", "e.layout.xaxis.range")

    def view(self):
        return dict(parse_qsl(urlsplit(self.driver.current_url).fragment))

    def until(self, condition):
        Wait(self.driver, PATIENCE_SECONDS, 0.05).until(lambda _: condition())

    def click(self, selector):
        self.find(selector).click()
        settle(self.driver)

    def type(self, selector, text):
        keys = selenium.Keys
        self.find(selector).send_keys(keys.CONTROL, "a", keys.NULL, text, keys.ENTER)
        settle(self.driver)

    def mouse(self, selector, x=0, y=0):
        chain = selenium.ActionChains(self.driver, duration=0)
        return chain.move_to_element_with_offset(self.find(selector), x, y)

    def point_at(self, selector, x=0, y=0):
        """Plotly knows what is clicked only once it has shown its label."""
        self.mouse(selector, x, y).perform()
        self.until(lambda: self.texts(".hovertext"))
        selenium.ActionChains(self.driver).click().perform()


@pytest.fixture(scope="module")
def driver():
    try:
        with chromium() as driver:
            yield driver
    except NoBrowser as error:
        pytest.skip(str(error))


@pytest.fixture(scope="module")
def opened(driver):
    visits = count()

    @contextmanager
    def opened(*traces, view="", prepared=True):
        with served(*traces, prepared=prepared) as server:
            driver.get_log("browser")
            # A new query makes it load the page again.
            driver.get(f"{server.address}?{next(visits)}{view}")
            settle(driver, "[aria-busy=true]" if prepared else "main[aria-busy]")
            page = Page(driver)
            page.jobs = server.jobs
            yield page
            # A script's errors and all that the security policy blocks are logged.
            assert [entry for entry in driver.get_log("browser") if entry["level"] == "SEVERE"] == []
            loaded = driver.execute_script("return performance.getEntriesByType('resource').map(e => e.name)")
            assert all(address.startswith(server.address) for address in loaded)

    return opened


def ranking(nodes):
    counts = np.bincount(nodes)
    return [(node, counts[node]) for node in np.argsort(-counts, kind="stable")[:10] if counts[node]]


def ranked(rows):
    return [(int(label.split()[0]), int(count.replace(",", ""))) for label, count in rows]


def check_range(page, trace, begin, end, run=".run"):
    """Every panel that depends on the range."""
    events, changes = trace.events(begin, end), trace.value_changes(begin, end)
    curve = trace.cost_curve(begin, end)
    assert page.text(f"{run} .cost .note").startswith(
        f"Least {curve.cost.min()}, most {curve.cost.max()}, last {curve.cost[-1]}.")

    (heat,) = page.series(f"{run} .activity")
    expected = np.histogram2d(trace.tiles[events.node], events.time_ps,
                              (heat["y"], np.round(np.multiply(heat["x"], trace.cycle_ps)) - 0.5))[0]
    assert np.allclose(heat["z"] * np.diff(heat["x"]), expected)

    lanes = [int(label.split()[0]) for label in page.texts(f"{run} .lanes .node")]
    assert page.text(f"{run} .raster .note").startswith(f"{np.isin(events.node, lanes).sum():,} event")

    worst, constraints = oscillon.violations(trace, begin, end).worst(10), constraints_of(trace)
    texts, shares, times = zip(*page.rows(f"{run} .worst"))
    assert list(texts) == list(map(constraints.describe, worst.constraint))
    assert [float(share[:-1]) for share in shares] == pytest.approx(100 * worst.share, abs=0.051)
    assert list(map(int, times)) == worst.times.tolist()

    assert ranked(page.rows(f"{run} .busiest table:first-child")) == ranking(changes.node)
    assert ranked(page.rows(f"{run} .busiest table:last-child")) == ranking(events.node)


def test_all_panels_follow_one_range_which_the_address_keeps(workshop, opened):
    trace = workshop.trace("resumed")
    with opened(trace, prepared=False) as page:
        # What is not ready says so, and fills in by itself.
        page.until(lambda: page.text(".activity .note") == "Indexing the events: 0%…")
        assert 0 < np.sum(page.series(".activity")[0]["z"])
        for job in page.jobs:
            job.run()
        settle(page.driver)
        assert page.ranges() == [[0, 120]] * 3
        check_range(page, trace, 0, 120)

        page.mouse(".cost .nsewdrag", -200).click_and_hold().move_by_offset(60, 0).move_by_offset(60, 0) \
            .release().perform()
        page.until(lambda: page.view().get("from", "0") != "0")
        settle(page.driver)
        begin, end = float(page.view()["from"]), float(page.view()["to"])
        assert 0 < begin < end < 60 and page.ranges() == [[begin, end]] * 3
        check_range(page, trace, begin, end)

        page.click("#zoom-in")
        assert np.diff(page.ranges()[0]) == pytest.approx((end - begin) / 4, rel=0.01)
        page.driver.back()
        page.until(lambda: page.ranges() == [[begin, end]] * 3)
        page.click("#whole")
        assert page.ranges() == [[0, 120]] * 3


def test_single_events_their_nodes_and_their_causes(workshop, opened):
    trace = workshop.trace("one rank")
    changes = trace.value_changes(10, 14)
    node = ranking(changes.node)[0][0]
    own, events = trace.value_changes(10, 14, [node]), trace.events(10, 14, [node, 400])
    with opened(trace, view=f"#from=10&to=14&nodes={node},400") as page:
        marks = {each.get("name"): each for each in page.series(".raster")}
        assert sorted(zip(*map(marks["events"].get, ("x", "y", "customdata")))) == sorted(
            zip(events.time_ps / trace.cycle_ps, events.node == 400, events.port))
        assert marks["changes"]["x"] == (own.time_ps / trace.cycle_ps).tolist()
        *bands, ticks = page.each(".raster .graph", "e.layout.shapes.map(shape => shape.path)")[0]
        assert bands[int(trace.values_at(10)[node])].startswith(f"M10,0L{marks['changes']['x'][0]},0")
        assert ticks.count("M") == len(events)

        page.type("#search input", f"x{node + 1}")
        page.until(lambda: page.view().get("node") == str(node))
        settle(page.driver)
        assert [text.split(": ")[1] for text in page.texts(".history .chips button")] == [
            ("false", "true")[value] for value in own.value]
        clauses = np.unique(np.flatnonzero(np.abs(trace.problem.literals) == node + 1) // 3)
        assert page.texts(".neighbours .node") == [f"{300 + clause} (clause {clause})" for clause in clauses]

        def check_cause(row):
            explanation = oscillon.explain(trace, node, time_ps=int(own.time_ps[row]))
            assert page.text(".cause .content p") == str(explanation).splitlines()[0]
            assert [int(text.split()[0].replace(",", "")) for text in page.texts(".chain li")] == list(
                explanation.chain.time_ps)
            return explanation.chain

        check_cause(-1)
        page.point_at(".raster .trace:last-child .point")
        page.until(lambda: "change" in page.view())
        settle(page.driver)
        check_cause(0)
        page.click(".history .chips button:nth-child(2)")
        chain = check_cause(1)
        page.click(".cause .action")
        assert page.view()["nodes"] == ",".join(map(str, dict.fromkeys(chain.node)))
        assert page.ranges()[0][0] < chain.time_ps[0] / trace.cycle_ps < page.ranges()[0][1]


def test_a_disturbed_node_has_its_own_period_and_the_one_at_which_it_ran(workshop, opened):
    trace = workshop.trace("disturbed")
    own = trace.periods_ps[7] / trace.cycle_ps
    ran = 1 / oscillon.oscillator_phases(trace, 10, 40).frequencies[7]
    with opened(trace, view="#from=10&to=40&node=7") as page:
        assert (f"of its own of {own:.3f} cycles. Under jitter, drift and coupling, its mean over cycles"
                f" 10 to 40 was {ran:.3f}.") in page.text(".history")


def test_the_machine_has_its_chips_and_its_faults(workshop, opened):
    trace = workshop.trace("chips")
    with opened(trace) as page:
        tiles, marks = page.series(".machine")
        rates = {tile: rate for row in zip(tiles["customdata"], tiles["z"]) for tile, rate in zip(*row)}
        assert [tile for tile in range(36) if rates[tile] is None] == [3]
        dead = [int(text.split()[1][:-1]) for text in marks["text"] if text.endswith("dead")]
        assert dead == np.flatnonzero(trace.links.dead).tolist()
        boxes = page.each(".machine .graph", "e.layout.shapes[0].path")[0]
        assert boxes.count("M") == 4 * 6
        assert "3 × 2 torus of 3 × 2 meshes" in page.text(".links") and "1 dead tile" in page.text(".links")
        assert "full queues dropped" in page.text("body") and "credits are the limit" in page.text(".remarks")


def test_the_machine_shows_the_time_of_the_cursor_and_plays(workshop, opened):
    trace = trace_of(workshop, "mesh")
    with opened(trace, view="#from=1&to=5&at=2") as page:
        events, packets = trace.events(1.95, 2.05), trace.packets(1.95, 2.05)
        assert page.text(".machine .note") == f"Cycles 1.95 to 2.05: {len(events):,} events."
        tiles, *_, marks = page.series(".machine")
        rates = {tile: rate for row in zip(tiles["customdata"], tiles["z"]) for tile, rate in zip(*row)}
        assert [rates[tile] / 10 for tile in range(trace.tile_count)] == pytest.approx(
            np.bincount(trace.tiles[events.node], minlength=trace.tile_count))
        assert f": {len(packets):,} packets sent and {packets.fate.sum()} dropped." in page.text(".links")
        assert len(marks["text"]) == len(trace.links)
        for text in marks["text"]:
            fates = packets.fate[packets.link == int(text.split()[1][:-1])]
            assert text.endswith(f"<br>{10 * len(fates):,} packets a cycle, {fates.sum()} dropped")

        page.click("#play")
        page.until(lambda: float(page.view()["at"]) > 2.1)
        page.driver.execute_script("const play = document.querySelector('#play');"
                                   "if (play.textContent === 'Pause') play.click();")
        settle(page.driver)
        at = float(page.text("#now").removeprefix("cycle "))
        page.until(lambda: float(page.view()["at"]) == at)
        assert page.text("#play") == "Play"
        assert page.text(".machine .note").endswith(f": {len(trace.events(at - 0.05, at + 0.05)):,} events.")

        def offsets(*place):
            """In pixels from the middle of the picture."""
            return page.each(".machine .graph", "[e._fullLayout.xaxis, e._fullLayout.yaxis].map((axis, i) => "
                             f"Math.round(axis.l2p({list(place)}[i]) - axis._length / 2))")[0]

        page.mouse(".machine .nsewdrag", *offsets(marks["x"][0], marks["y"][0])).perform()
        page.until(lambda: "".join(page.texts(".hovertext")).startswith("Link 0, "))
        page.mouse(".machine h2").perform()
        page.until(lambda: not page.texts(".hovertext"))
        page.point_at(".machine .nsewdrag", *offsets(1, 1))
        page.until(lambda: page.view().get("tile") == str(tiles["customdata"][1][1]))
        settle(page.driver)
        nodes = trace.events(1, 5).node
        assert ranked(page.rows(".busiest table:last-child")) == ranking(
            nodes[trace.tiles[nodes] == int(page.view()["tile"])])


def test_a_second_trace_stands_beside_the_first(workshop, opened):
    one, other = workshop.trace("one rank"), trace_of(workshop, "another seed")
    with opened(one, other, view="#from=20&to=22") as page:
        assert page.ranges() == [[20, 22]] * 7
        check_range(page, one, 20, 22, ".run:nth-of-type(1)")
        check_range(page, other, 20, 22, ".run:nth-of-type(2)")
        assert page.texts(".difference li") == str(oscillon.compare(one, other)).splitlines()
        (line,) = page.series(".difference")
        assert line["y"][::10] == [(one.values_at(at) != other.values_at(at)).sum() for at in line["x"][::10]]
        page.type("#from", "100")
        assert page.texts(".cost .note")[1] == "Nothing to show: the run got no further than cycle 30."
        page.click(".difference .go")
        assert float(page.view()["at"]) == oscillon.compare(one, other).parting_cycle


def test_names_stay_text_and_panels_name_the_option_that_they_lack(workshop, opened):
    trace = workshop.trace("network values")
    name = "<script>alert(1)</script>"
    with opened(trace, view="#from=-7&to=x&at=1e9") as page:
        assert page.ranges() == [[0, 200]] * 2
        assert sorted(page.texts(".lanes .node")) == sorted(trace.names)
        page.type(".raster input", f"時計,{name}")
        page.click(".lanes li:last-child .node")
        assert page.texts(".lanes .node") == ["時計", name] and page.text(".history h2") == f"Node {name}"
        assert page.texts("body script") == []
        assert "has no cost" in page.text(".cost .note")
        for panel in (".activity .note", ".raster .note", ".busiest .aside", ".cause .note"):
            assert "--record events" in page.text(panel)
        assert "--record packets" in page.text(".links")


def test_names_that_read_as_numbers_are_not_taken_for_ids(workshop, opened):
    trace = workshop.trace("network")
    trace.names = ("1", "2", "3", "4", "02", "2,3", *trace.names[6:])
    with opened(trace, view="#nodes=1,2,3,4") as page:
        assert page.texts(".lanes .node") == ["1", "2", "3", "4"]
        for left in (["2", "3", "4"], ["3", "4"]):
            page.driver.execute_script("document.querySelector('.lanes .remove').click()")
            settle(page.driver)
            assert page.texts(".lanes .node") == left


def test_labels_are_shown_and_found_as_text(workshop, opened):
    labels = ["<script>alert(1)</script>", "<b>Zoë</b>, 'x'", *map(str, range(28))]
    with opened(workshop.labelled(workshop.trace("graph"), labels), view="#nodes=0-2") as page:
        assert page.texts(".lanes .node") == [f"{node} ({labels[node]})" for node in range(3)]
        page.type("#search input", "zoë</")
        page.until(lambda: page.view().get("node") == "1")
        settle(page.driver)
        assert page.text(".history h2") == f"Node 1 ({labels[1]})"
        assert page.text(".cause .content p").startswith(f"Node 1, vertex '{labels[1]}', ")
        assert labels[1] in page.text(".neighbours .link") and page.texts("body script, main b") == []
        # The ids that the page then lists read like other vertices' labels.
        page.driver.execute_script("document.querySelector('.lanes .remove').click()")
        settle(page.driver)
        assert page.texts(".lanes .node") == [f"1 ({labels[1]})", "2 (0)"]


def test_an_objective_is_shown_in_its_own_units(workshop, opened):
    workshop.run("solve --maximize --cycles 30 --trace qubo", ROOT / "examples/small.qubo")
    trace = oscillon.Trace(workshop.folder / "qubo")
    with opened(trace) as page:
        assert page.text(".cost h2") == "Objective"
        assert f", most {trace.result['objective']}, " in page.text(".cost .note")
