import threading

import pytest

from apexgraph.background import in_background, is_background
from apexgraph.errors import InputError


def test_the_caller_goes_on_and_gets_the_result_later():
    gone_on = threading.Event()
    result = in_background(lambda: (gone_on.wait(60), is_background()))
    gone_on.set()
    assert result() == (True, True)
    assert not is_background()


def test_an_error_reaches_the_caller():
    def refuse():
        raise InputError("too many candidates")

    with pytest.raises(InputError, match="too many candidates"):
        in_background(refuse)()
