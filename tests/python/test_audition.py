"""The page of `cargo xtask audition` in Chromium. `cargo xtask test` writes one for a few patches."""

import shutil

import pytest
from conftest import TARGET
from playwright.sync_api import expect, sync_playwright

PAGE = TARGET.resolve() / "audition-test" / "index.html"


@pytest.fixture(scope="module")
def browser():
    names = ["chromium", "chromium-browser", "google-chrome"]
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        pytest.skip("neither Chromium nor Chrome is on the path")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def page(browser):
    page, errors = browser.new_page(), []
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(PAGE.as_uri())
    yield page
    page.close()
    assert errors == []


def listed(page):
    return set(page.locator("article:visible h2").all_inner_texts())


def test_words_and_categories_narrow_the_list(page):
    everything = listed(page)
    assert {"Club Kick", "Kick Ducker", "Hawk", "Hi-Hat"} <= everything
    search = page.get_by_label("Search")
    search.fill("  PREDATOR flock ")
    assert listed(page) == {"Hawk"}
    expect(page.locator("output")).to_have_text(f"1 of {len(everything)}")

    for query in ("hihat", "hihats"):
        search.fill(query)
        assert "Hi-Hat" in listed(page)

    search.fill("kick")
    page.get_by_role("button", name="sidechain").click()
    assert listed(page) == {"Kick Ducker", "Bass Under Kick"}
    page.get_by_role("button", name="drum").click()
    assert {"Kick Ducker", "Club Kick"} <= listed(page) and "Hi-Hat" not in listed(page)

    search.fill("<b>(")
    assert listed(page) == set()
    expect(page.locator("output")).to_have_text("No patch matches")


def test_each_picture_loads_and_a_click_on_it_plays_that_patch_alone(page):
    for card in page.locator("article").all():
        card.locator(".plot").click()
        audio = card.locator("audio")
        expect(card.locator("img")).to_have_js_property("naturalWidth", 480)
        page.wait_for_function("audio => audio.currentTime > 0", arg=audio.element_handle())
        assert audio.evaluate("audio => audio.duration") == pytest.approx(8.0)
        assert page.evaluate("[...document.querySelectorAll('audio')].filter(own => !own.paused).length") == 1
    card.locator(".plot").click()
    expect(audio).to_have_js_property("paused", True)
