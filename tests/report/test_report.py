import html
import re
import shlex
import shutil

import pytest

import bayes_ur as bu

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        pytest.skip("Chromium is not installed")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=[*quiet, "--disable-gpu"])


@pytest.fixture
def visit(browser):
    """Open a file, and afterwards check that it asked for nothing else and logged nothing."""
    page, trouble = browser.new_page(), []
    page.on("request", lambda request: request.url.startswith(("data:", "file:")) or trouble.append(request.url))
    page.on("requestfailed", lambda request: trouble.append(request.url))
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", trouble.append)

    def open_file(path):
        page.goto(path.as_uri())
        assert page.evaluate(
            "[...document.images].every(i => i.naturalWidth > 300 && i.alt && i.src.startsWith('data:'))"
        )
        for width in (360, 1400):
            page.set_viewport_size({"width": width, "height": 900})
            assert page.evaluate("document.documentElement.scrollWidth") <= width
        return page

    yield open_file
    page.close()
    assert not trouble


def test_a_report_on_many_series(command, visit, tmp_path):
    columns = "--column cpi --column velocity --column real_gnp"
    status, out, _ = command(f"compare nelson-plosser {columns} --trend ct --methods rlrt,chr --report np.html")
    page = visit(tmp_path / "np.html")
    assert status == 0
    assert page.locator("h2").all_inner_texts()[:4] == ["Overview", "cpi", "velocity", "real_gnp"]
    assert page.locator("#overview img").count() == 1
    assert page.locator("#overview tbody tr").count() == 3
    for part in page.locator("section.series").all():
        assert (part.locator("img").count(), part.locator("table").count()) == (2, 4)
        row = part.locator("table tbody tr").first.locator("td").all_inner_texts()
        assert re.search(rf"rlrt +{row[1]} +{re.escape(row[2])}", out)
    page.locator("#overview a", has_text="velocity").click()
    assert page.locator(":target h2").inner_text() == "velocity"
    assert re.search(r"--seed \d+.*bayes-ur \S+, Python.*PyMC", page.locator("#reproduce").inner_text(), re.DOTALL)


def test_a_comparison_shows_the_robust_posterior_by_date(visit, default_table, tmp_path):
    bu.write_report(default_table, tmp_path / "page.html")
    page = visit(tmp_path / "page.html")
    assert page.locator(".reading").inner_text() == default_table.reading
    captions = [text for text in page.locator("figcaption").all_inner_texts() if "bayes_robust" in text]
    assert all(any(word in text for text in captions) for word in ("volatility", "spike", "response"))
    assert "Bayes factors for a unit root" in page.locator("h3").all_inner_texts()


def test_one_page_holds_several_results(visit, default_table, real_gnp, tmp_path):
    model = {"order": 2, "trend": "ct", "seed": 1}
    results = [
        bu.compare(real_gnp, methods="rlrt", **model),
        default_table.posteriors["bayes_gaussian"],
        bu.unit_root_tests(real_gnp, methods="adf,rlrt", **model),
        bu.rolling(real_gnp, window=70, step=5, **model),
    ]
    study = bu.study([bu.Design(root=1)], methods="rlrt", replications=3, seed=1, workers=1)
    bu.write_report([*results, study], tmp_path / "page.html")
    page = visit(tmp_path / "page.html")
    assert page.locator("h2").all_inner_texts()[:5] == [result.view().heading for result in (*results, study.study)]
    assert all(part.locator("table").count() and part.locator("img").count() for part in page.locator(".series").all())
    assert "Unit root tests" not in page.locator("#series-1").inner_text()  # they have a section of their own
    page.locator("nav a").last.click()
    assert page.locator(":target").get_attribute("id") == "series-5"


def test_names_are_text_and_failures_show(visit, awkward_frame, awkward_name, tmp_path):
    tables = bu.compare_many(awkward_frame, methods=[bu.Method("rlrt", label="<b>"), "ols"], trend="ct", workers=1)
    with pytest.warns(bu.InferenceWarning, match="font lacks"):
        bu.write_report(tables, tmp_path / "page.html", workers=1)
    page = visit(tmp_path / "page.html")
    assert page.locator("script, td b, th b, code b").count() == 0
    assert page.locator("#overview tbody th").all_inner_texts() == list(awkward_frame)
    assert "failed: flat is constant" in page.locator("#overview").inner_text()
    assert all(note in page.locator("#series-1").inner_text() for note in tables[awkward_name].notes)


def reproduction(path):
    return html.unescape(re.search("<code>(.*)</code>", path.read_text(encoding="utf-8"))[1])


def test_the_command_on_the_page_reproduces_it(command, shifted, tmp_path):
    shifted.rename("a b").to_csv("my data.csv", index_label="date")
    options = "--methods grid_bootstrap,chr --break 1985Q1 --seasonal --level 0.9 --monthfirst --report page.html"
    status, out, _ = command(f"compare {options}", "my data.csv", "--column", "a b")
    first = (tmp_path / "page.html").read_bytes()
    assert status == 0
    assert command("", *shlex.split(reproduction(tmp_path / "page.html"))[1:])[:2] == (0, out)
    assert (tmp_path / "page.html").read_bytes() == first


def test_the_call_on_the_page_reproduces_it(shifted, tmp_path):
    methods = [bu.Method("grid_bootstrap", label="one-sided", side="lower"), "rlrt"]
    table = bu.compare(shifted, methods=methods, order=1, breaks=["1985Q1"], seasonal=True)
    bu.write_report(table, tmp_path / "page.html")
    assert dict(eval(reproduction(tmp_path / "page.html"), {"bu": bu, "y": shifted})) == dict(table)
    assert f"{table['rlrt'].half_life.estimate:.1f} [" in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_the_call_keeps_gaps_exclusions_slopes_and_regressors(nelson_plosser, tmp_path):
    frame, x = nelson_plosser[["real_gnp", "velocity"]].loc[1909:].drop(1960), nelson_plosser[["employment"]]
    keywords = {"methods": "rlrt", "trend": "ct", "slope_breaks": [1950], "regressors": x, "missing": "span"}
    keywords["exclude"] = [(1909, 1910), (1942, 1945), 1974]
    for result in (bu.compare(frame["real_gnp"], **keywords), bu.compare_many(frame, workers=1, **keywords)):
        bu.write_report(result, tmp_path / "page.html", workers=1)
        again = eval(reproduction(tmp_path / "page.html"), {"bu": bu, "y": frame["real_gnp"], "frame": frame, "x": x})
        assert again.to_csv() == result.to_csv()
        assert "missing: 1960; excluded: 1909 to 1910, 1942 to 1945" in (tmp_path / "page.html").read_text("utf-8")


def test_only_results_have_a_report(real_gnp, tmp_path):
    with pytest.raises(bu.InputError, match="empty"):
        bu.write_report([], tmp_path / "page.html")
    with pytest.raises(bu.InputError, match="compare or compare_many"):
        bu.write_report(bu.interval(real_gnp), tmp_path / "page.html")
