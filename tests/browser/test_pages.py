"""The report and the live page in headless Chromium, which is found on PATH."""

import csv
import os
import shutil
import signal
import statistics
import subprocess
import unittest
from xml.etree import ElementTree

from selenium import webdriver
from selenium.webdriver import ActionChains
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait
from support import Case, main

FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    " --disable-component-update --disable-sync --disable-dev-shm-usage --no-proxy-server"
)
SMALL = ("--peers", 60, "--videos", 40, "--caches", 4, "--links", 2, "--capacity", 5)
HOSTILE = "</script></title></svg><img src=x onerror=\"window.broken=1\">'&amp;<!--"
T_975_2 = 4.302653
browser = None


def setUpModule():
    global browser
    program, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (program and driver):
        raise RuntimeError("these tests need the Debian packages chromium and chromium-driver")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    for flag in FLAGS.split() + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    browser = webdriver.Chrome(service=Service(driver), options=options)
    unittest.addModuleCleanup(browser.quit)


def find(selector):
    return browser.find_element(By.CSS_SELECTOR, selector)


def texts(selector):
    script = "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)"
    return browser.execute_script(script, selector)


def wait(condition):
    return WebDriverWait(browser, 60, 0.05).until(lambda _: condition())


def pointer_on(selector, x=0):
    """Actions that start `x` pixels to the right of the element's centre."""
    element = find(selector)
    browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", element)
    return ActionChains(browser, duration=0).move_to_element(element).move_by_offset(x, 0)


def press(figure, text):
    browser.find_element(By.XPATH, f"//figure[@id='{figure}']//button[.='{text}']").click()


class Pages(Case):
    def open(self, url, width=1200):
        screen = {"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": width < 600}
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        browser.get(url)

    def report(self, *arguments, width=1200):
        self.vodemu(*arguments)
        self.vodemu("report")
        self.open((self.folder / "report.html").as_uri(), width)

    def tearDown(self):
        log = browser.get_log("browser")
        browser.get("about:blank")
        browser.get_log("browser")
        self.assertEqual(log, [])

    def assert_shows(self, text, *values):
        """The text is these values, with ± between, rounded to the digits it has."""
        numbers = text.replace(",", "").rstrip("%").split(" ± ")
        self.assertEqual(len(numbers), len(values), text)
        for number, value in zip(numbers, values):
            unit = 10 ** -len(number.partition(".")[2])
            self.assertAlmostEqual(float(number), value, delta=0.501 * unit)

    def estimate(self, samples):
        return statistics.mean(samples), T_975_2 * statistics.stdev(samples) / 3**0.5

    def totals(self, policy, run=1):
        query = "SELECT * FROM run_summary WHERE policy = ? AND run_id = ? ORDER BY seed"
        return [row["mean_total_load"] for row in self.sql(query, policy, run)]

    def reading(self, figure):
        tip = f"#{figure} .tip:not([hidden])"
        return texts(f"{tip} strong")[0], dict(zip(texts(f"{tip} span"), texts(f"{tip} b")))

    def save(self, figure):
        downloads = {"behavior": "allow", "downloadPath": str(self.folder)}
        browser.execute_cdp_cmd("Browser.setDownloadBehavior", downloads)
        press(figure, "Save SVG")
        path = self.folder / f"{figure}.svg"
        wait(lambda: path.exists() and path.stat().st_size)
        return ElementTree.parse(path).getroot()

    def test_the_report_shows_the_figures_of_the_database(self):
        policies = ("--policy", "lru,hybrid,belady", "--replications", 3)
        self.report("run", *SMALL, *policies, "--duration", "8h", "--interval", "10m")
        totals = {policy: self.totals(policy) for policy in ("lru", "hybrid")}
        best, second = sorted(totals, key=lambda policy: sum(totals[policy]))
        self.assertIn(f"{best} loads the server least", find(".answer h2").text)
        rows = dict(zip(texts(".answer + div tbody th"), range(1, 4)))
        cells = texts(f".answer + div tbody tr:nth-child({rows[second]}) td")
        self.assert_shows(cells[0], *self.estimate(totals[second]))
        lead = [a - b for a, b in zip(totals[second], totals[best])]
        self.assert_shows(cells[1], *self.estimate(lead))
        self.assertIn("belady (sees the future)", rows)

        pointer_on("#load .drawn", 100).perform()
        clock, values = self.reading("load")
        hours, minutes = map(int, clock.split(":"))
        (bucket,) = self.sql(
            "SELECT avg(server_load + fill_load) AS total, avg(demand) AS demand"
            " FROM load_series WHERE policy = 'hybrid' AND t = ?",
            hours * 3600 + minutes * 60,
        )
        self.assert_shows(values["hybrid"], bucket["total"])
        self.assert_shows(values["no caches (demand)"], bucket["demand"])
        pointer_on("#split .drawn").perform()
        policy, values = self.reading("split")
        self.assert_shows(values["total"], *self.estimate(self.totals(policy.split()[0])))

        press("load", "lru")
        self.assertEqual(len(texts("#load .drawn [data-series]")), 3)
        saved = set(self.save("load").itertext())
        self.assertLessEqual({"Total load over time", "hybrid", "Hours from the start"}, saved)
        self.assertNotIn("lru", saved)
        press("load", "Show all")
        self.assertEqual(len(texts("#load .drawn [data-series]")), 4)
        fetched = browser.execute_script("return performance.getEntriesByType('resource')")
        self.assertEqual(fetched, [])

    def test_hostile_labels_and_ids_stay_text(self):
        with open(self.folder / "<b>.csv", "w", newline="") as file:
            rows = [(t, "p", HOSTILE if t % 3 else "other", 10, 10) for t in range(0, 200, 20)]
            csv.writer(file).writerows([("time", "peer", "video", "watch", "length"), *rows])
        with open(self.folder / "links.csv", "w", newline="") as file:
            csv.writer(file).writerows([("peer", "cache"), ("p", HOSTILE)])
        self.write("<i>.csv", "cache,video,fraction\n")
        policy = "static:file=<i>.csv"
        run = ("run", "--trace", "<b>.csv", "--topology", "links.csv", "--policy", f"lru,{policy}")
        self.report(*run, "--label", HOSTILE)
        self.assertEqual((browser.title, find("h1").text), (HOSTILE, HOSTILE))
        self.assertIn("<b>.csv", find(".subtitle").text)
        self.assertIn(policy, texts("#load .legend button"))
        pointer_on("#copies .drawn", -400).perform()
        self.assertEqual(self.reading("copies")[0], f"Rank 1: video {HOSTILE}, 6 requests")
        pointer_on("#balance .drawn").perform()
        self.assertEqual(self.reading("balance")[0], f"cache {HOSTILE}")
        self.assertEqual(texts("img, i, :not(.tip div) > b"), [])
        self.report(*run, "--label", "\x01" + HOSTILE)
        self.vodemu("report", "--all")
        browser.refresh()
        self.assertIn(f"run 1: {HOSTILE}", set(self.save("comparison-1").itertext()))
        self.assertEqual(texts("img, i"), [])
        self.assertIsNone(browser.execute_script("return window.broken"))

    def test_a_month_of_twelve_policies_fits_a_phone_and_zooms_to_its_buckets(self):
        rules, ways = ("lru", "fifo", "lfu", "sieve"), ("one", "all", "lazy")
        policies = [f"{rule}:admit={way}" for rule in rules for way in ways]
        month = ("--peers", 10, "--duration", "30d", "--interval", "5m", "--daily-cycle", 0.5)
        self.report("run", *SMALL, *month, "--policy", ",".join(policies), width=360)
        self.assertEqual(browser.execute_script("return document.documentElement.scrollWidth"), 360)
        self.assertIn("means over 1 d", find("#load .remark").text)
        pointer_on("#load .drawn").perform()
        place, values = self.reading("load")
        (mean,) = self.sql(
            "SELECT avg(total_load) AS total FROM load_series"
            " WHERE policy = ?1 AND t >= ?2 AND t < ?2 + 86400",
            policies[0],
            int(place.split()[0]) * 86400,
        )
        self.assertEqual(len(values), 13)
        self.assert_shows(values[policies[0]], mean["total"])
        for _ in range(2):
            pointer_on("#load .drawn").click_and_hold().move_by_offset(25, 0).release().perform()
        self.assertNotIn("means over", find("#load .remark").text)

    def test_a_sweep_shows_intervals_and_each_run(self):
        sweep = ("sweep", *SMALL[:-2], "--duration", "4h", "--policy", "lru,fifo")
        self.report(*sweep, "--replications", 3, "--vary", "capacity=2,4,6")
        pointer_on("#comparison-1 .drawn").perform()
        point, values = self.reading("comparison-1")
        self.assertEqual(point, "capacity=4")
        self.assert_shows(values["fifo"], *self.estimate(self.totals("fifo", run=2)))
        find("details.run summary").click()
        wait(lambda: len(texts("#run-1-load .drawn [data-series]")) == 3)

    def test_a_sizing_opens_with_its_answer_and_fits_a_phone(self):
        size = ("size", *SMALL[:-2], "--duration", "4h", "--policy", "lru,fifo", "--capacities", "2,4,6")
        self.report(*size, "--target-p95", 1, width=360)
        self.assertEqual(browser.execute_script("return document.documentElement.scrollWidth"), 360)
        self.assertIn("None of these policies reaches", texts("h2")[0])
        pointer_on("#size-offload .drawn").perform()
        _, values = self.reading("size-offload")
        (point,) = self.sql("SELECT byte_offload FROM size_points WHERE policy = 'fifo' AND capacity_bytes = 9e9")
        self.assert_shows(values["fifo"], 100 * point["byte_offload"])

    def test_the_live_page_follows_the_run_and_keeps_hidden_series_hidden(self):
        follow = ("run", "--follow", "--policy", "lru,none", "--interval", 10, "--label", HOSTILE)
        process = self.start(*follow, *SMALL[4:], "--serve", 0, stdin=subprocess.PIPE)
        self.open(next(line for line in process.stderr if "http://" in line).split()[-1])
        self.assertEqual(find(".answer h2").text, "Nothing measured yet")
        press("load", "none")
        process.stdin.write("time,peer,video,watch,length\n")
        process.stdin.writelines(f"{t},p{t % 5},v{t % 3},30,30\n" for t in range(101))
        process.stdin.flush()
        # At 100 s, 71 viewings are over and the rest have played 29, 28, ... 0 s: 25.65 streams.
        wait(lambda: "would send 25.6" in texts(".answer")[0] and "so far" in texts("h2")[0])
        self.assertEqual((find("h1").text, texts("img")), (HOSTILE, []))
        pointer_on("#load .drawn").perform()
        clock, values = self.reading("load")
        self.assertEqual(set(values), {"lru", "no caches (demand)"})
        total = texts("tr.best td")[0]
        self.assertEqual(browser.get_log("browser"), [])

        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(60), 130)
        self.assert_shows(total, *self.totals("lru"))
        (bucket,) = self.sql("SELECT * FROM load_series WHERE policy = 'lru' AND t = 50")
        self.assertEqual(clock, "00:00:50")
        self.assert_shows(values["lru"], bucket["total_load"])
        wait(lambda: "has ended" in "".join(texts(".warning")))
        self.assertEqual({entry["source"] for entry in browser.get_log("browser")}, {"network"})


if __name__ == "__main__":
    main()
