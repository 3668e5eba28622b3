"""Messages name a parameter as its user knows it."""

import re

import pytest
from helpers import make_layer, refusal, write
from translate import source_strings

from hoehengrid import HoehengridError, Transformer
from hoehengrid.hoehengrid_plugin.base import language
from hoehengrid.hoehengrid_plugin.base.naming import PARAMETERS, Naming
from hoehengrid.hoehengrid_plugin.command.cli import main


def test_by_label_in_qgis_by_flag_in_the_command_and_by_keyword_in_python(tmp_path, capsys):
    points = write(tmp_path / "<CRS>.csv", "name;lat;lon;Höhe 1;Höhe 2\nA;48.2;16.3;215;216")
    language.set_naming(Naming.LABEL)
    language.set_language("de")
    message = refusal("convertpoints", INPUT=points, OUTPUT=tmp_path / "o.csv")
    assert "„Spalte der Höhe“" in message and "HEIGHT_COLUMN" not in message
    assert "<CRS>.csv" in message
    assert "Höhenfeld" in refusal("transformheights", INPUT=make_layer([(16, 48)], kind="Point"))
    assert main(["transform", str(points), str(tmp_path / "o.csv")]) == 1
    assert "(--height-column)" in capsys.readouterr().err
    language.set_naming(Naming.KEYWORD)
    with pytest.raises(HoehengridError, match=r"\(epoch\)"):
        Transformer(9990)


def test_no_text_has_a_bare_id(plugin):
    ids = {it.name() for each in plugin.provider.algorithms() for it in each.parameterDefinitions()}
    ids -= {"CRS", "DEM", "GZ"}  # they are words too
    for text in source_strings():
        assert set(language.PARAMETER_MARK.findall(text)) <= set(PARAMETERS)
        bare = language.PARAMETER_MARK.sub("", text).removeprefix(
            "OVERRULE: "
        )  # a record's keyword
        assert not ids & set(re.findall(r"\w+", bare)), text


@pytest.mark.parametrize("locale", ["en", "de"])
def test_the_labels_are_those_of_the_dialogs(plugin, locale):
    language.set_language(locale)
    named = {it for text in source_strings() for it in language.PARAMETER_MARK.findall(text)}
    named -= {"REPORT"}  # a protocol or a report; only the command and Python speak of it
    seen = set()
    for algorithm in (it.create() for it in plugin.provider.algorithms()):
        for parameter in algorithm.parameterDefinitions():
            if parameter.name() in named:
                assert parameter.description().startswith(language.label_of(parameter.name()))
                seen.add(parameter.name())
    assert seen == named
