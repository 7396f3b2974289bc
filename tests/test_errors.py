from apexgraph.errors import InputError


def test_python_is_told_the_parameter_and_the_command_line_the_flag():
    error = InputError("the times have no unit", hint="Give --rt-unit or --rt-column.")
    assert str(error) == "the times have no unit. Give `rt_unit` or `Columns(rt=...)`."
    assert error.with_flags == "the times have no unit. Give --rt-unit or --rt-column."


def test_a_users_text_and_a_whole_command_stay_as_they_are():
    text = "a--b/--c.csv: the study's name '--x-y' is taken. Run `apexgraph db start --repair`."
    assert str(InputError(text)) == text
