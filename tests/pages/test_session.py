"""One tab's session, which two runs of its page can use at once."""

import dataclasses
import threading

from lanewise.study import store
from pages.parts.session import Session


def test_an_edit_during_a_slow_save_is_not_taken_for_another_tab(monkeypatch):
    session, write = Session(), store.write_atomically
    session.change(session.study)
    later = dataclasses.replace(session.study, client="later")
    second = threading.Thread(target=session.change, args=(later,))

    def slowly(path, content):
        if second.ident is None:
            second.start()
            second.join(0.2)  # it cannot end before this save does
        write(path, content)

    monkeypatch.setattr(store, "write_atomically", slowly)
    session.change(dataclasses.replace(session.study, client="earlier"))
    second.join()
    assert session.notices == []
    assert session.store.open(session.stored.key).study.client == "later"
