"""A shared dashboard lets in only those with the code or a login, and keeps their studies apart."""

import subprocess
import sys

import pytest
from playwright.sync_api import expect

from tests.browser.driving import PATIENCE_MS, Server, free_port, wait_until_served


def test_the_access_code_is_asked_before_anything_is_shown(new_tab, tmp_path):
    server = Server(tmp_path, LANEWISE_ACCESS_CODE="open sesame")
    try:
        tab = new_tab(server)
        tab.page.goto(f"{server.address}/routing")
        tab.page.get_by_label("Access code", exact=True).fill("wrong")
        tab.press("Enter")
        expect(tab.page.get_by_role("alert")).to_contain_text("not the code")
        expect(tab.page.locator(".lw-answer")).to_have_count(0)
        tab.page.get_by_label("Access code", exact=True).fill("open sesame")
        tab.press("Enter")
        tab.answer()
        expect(tab.setting("road_service")).to_be_disabled()
    finally:
        server.kill()


@pytest.fixture
def server_with_login(browser, tmp_path):
    port, provider_port = free_port(), free_port()
    metadata = f"http://127.0.0.1:{provider_port}/.well-known/openid-configuration"
    (tmp_path / ".streamlit").mkdir()
    (tmp_path / ".streamlit" / "secrets.toml").write_text(
        f'[auth]\nredirect_uri = "http://127.0.0.1:{port}/oauth2callback"\n'
        f'cookie_secret = "{"only for this test " * 3}"\nclient_id = "lanewise"\n'
        f'client_secret = "test"\nserver_metadata_url = "{metadata}"\n'
    )
    command = [
        sys.executable,
        "-m",
        "oidc_provider_mock",
        "--port",
        str(provider_port),
        "--user",
        "first",
        "--user",
        "second",
    ]
    provider = subprocess.Popen(command, stderr=subprocess.DEVNULL)
    try:
        wait_until_served(metadata, provider)
        server = Server(tmp_path, port=port)
        yield server
        server.kill()
    finally:
        provider.kill()
        provider.wait()


def sign_in(tab, user):
    tab.open("")
    tab.page.get_by_role("button", name="Sign in").click()
    tab.page.get_by_role("button", name=user).click()
    expect(tab.page.get_by_role("heading", name="Your studies")).to_be_visible(timeout=PATIENCE_MS)
    tab.settle()


def test_signed_in_users_see_only_their_own_studies(new_tab, server_with_login):
    owner, other, owner_again = (new_tab(server_with_login) for _ in range(3))
    sign_in(owner, "first")
    untouched = owner.open("response-time")
    owner.slide()
    owner.answer(other_than=untouched)
    link = owner.page.url.rpartition("/")[2]
    assert "?study=" in link

    sign_in(other, "second")
    expect(other.page.get_by_text("None yet.")).to_be_visible()
    assert other.open(link) == untouched
    expect(other.page.locator(".lw-notice", has_text="There is no study")).to_be_visible()

    sign_in(owner_again, "first")
    expect(owner_again.page.get_by_role("heading", name="Untitled study")).to_be_visible()
