import re
from unittest import mock

import matplotlib.pyplot as plt
import pytest
from support import MITTAL

import fuzzyinv as fi
from fuzzyinv.papers import data, registry
from fuzzyinv.papers.chapter import Chapter

DEFAULTS = MITTAL | {"fuzzy_demand": None, "output_dir": None}


def chapter(**given):
    cell = "# Parameters\n" + "".join(f"{name} = {value!r}\n" for name, value in given.items())
    return Chapter(registry.load("mittal"), DEFAULTS | given | {"In": ["", cell, "import x"]})


@pytest.mark.parametrize(
    "given",
    [{}, {"demand": 5000.0}, {"holding_rate": "18e-2"}, {"fuzzy_demand": "1500,5000,11500"}],
)
def test_the_papers_inputs_are_recognised_however_given(given):
    assert chapter(**given).is_example


def test_the_triangle_scales_with_demand():
    run = chapter(demand=8000)
    assert run.polygons == {"demand": (2400, 8000, 18400)}
    assert not run.is_example


@pytest.mark.parametrize("triangle", [[4000, 6000, 9000], "[4e3, 6000, 9000]", ["4e3", 6000, 9e3]])
def test_a_given_triangle_replaces_demand_and_says_so(triangle, capsys):
    run = chapter(demand=8000, fuzzy_demand=triangle)
    assert (run.inputs["demand"], run.polygons["demand"]) == (6000, (4000, 6000, 9000))
    run.show_inputs()
    assert "The mode of `fuzzy_demand`, 6000, replaces `demand`." in capsys.readouterr().out


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"demnad": 8000}, "Unknown parameter 'demnad'. Did you mean 'demand'"),
        ({"fuzzy_holding_rate": [1, 2, 3]}, "Unknown parameter 'fuzzy_holding_rate'"),
        ({"demand": -5}, "^demand is -5"),
        ({"demand": -5, "fuzzy_demand": [1, 2, 3], "holding_rate": 0}, "^holding_rate is 0"),
        ({"demand": "8,000"}, "demand is '8,000'"),
        ({"demand": "nan"}, "demand is nan"),
        ({"demand": True}, "demand is True"),
        ({"demand": [1, 2, 3]}, "give one number"),
        ({"fuzzy_demand": 5000}, "fuzzy_demand is 5000; give three numbers"),
        ({"fuzzy_demand": "[1, x, 3]"}, "fuzzy_demand is ' ?x'"),
        ({"fuzzy_demand": [5000, 3500, 6500]}, "fuzzy_demand .* low ≤ mode ≤ high"),
        ({"fuzzy_demand": [-500, 3000, 9500]}, "fuzzy_demand .* as low as -500"),
        ({"output_dir": __file__ + "/out"}, "a file is in the way"),
        ({"output_dir": 2027.1}, "output_dir is 2027.1"),
        ({"output_dir": True}, "output_dir is True"),
    ],
)
def test_an_impossible_parameter_is_named(given, message):
    with pytest.raises(fi.InputError, match=message):
        chapter(**given)


def test_a_typo_in_the_notebooks_own_cell_is_refused_until_it_is_mended():
    wrong, right = (f"# Parameters\n{name}: float = 9000\n" for name in ("demnd", "demand"))
    for ran in ([wrong], [right, wrong], [wrong, "# Parameters\nholding_rate = 0.2\n"]):
        with pytest.raises(fi.InputError, match=r"'demnd'\. Did you mean 'demand'"):
            Chapter(registry.load("mittal"), DEFAULTS | {"In": ran})
    assert Chapter(registry.load("mittal"), DEFAULTS | {"In": [wrong, right]}).is_example
    with pytest.raises(fi.InputError, match="fuzzy_demand has no value"):
        Chapter(registry.load("mittal"), MITTAL)


def test_a_figure_keeps_its_number_when_its_cell_runs_again(capsys):
    run = chapter()
    for request, (cell, figures) in enumerate([("a", 2), ("b", 1), ("a", 2), ("c", 1)]):
        shell = mock.Mock(parent_header={"msg_id": request, "metadata": {"cellId": cell}})
        with mock.patch("fuzzyinv.report.page.get_ipython", return_value=shell):
            for _ in range(figures):
                run.figure(plt.figure(figsize=(1, 1)), "")
    assert re.findall(r"markdown': '\*\*Figure (\d)", capsys.readouterr().out) == list("123124")


def test_nothing_is_written_before_the_end(tmp_path):
    run = chapter(output_dir=str(tmp_path / "out"))
    run.show_inputs()
    assert not list(tmp_path.iterdir())
    run.save()
    assert {path.name for path in tmp_path.glob("out/*")} == {
        "table_inputs.csv",
        "table_inputs.tex",
        "solution.json",
    }


def test_the_file_of_inputs_has_a_row_for_each_end_of_a_triangle(tmp_path):
    run = chapter(output_dir=str(tmp_path))
    run.show_inputs()
    run.save()
    lines = (tmp_path / "table_inputs.csv").read_text().splitlines()
    assert lines[:2] == ["row,symbol,value,unit", "demand,D,5000.0,units/year"]
    assert lines[-2:] == [
        '"fuzzy_demand, low",,1500.0,units/year',
        '"fuzzy_demand, high",,11500.0,units/year',
    ]


def test_a_failed_write_leaves_earlier_results_whole(tmp_path, fill_the_disk):
    (tmp_path / "table_inputs.csv").write_text("earlier")
    fill_the_disk()
    run = chapter(output_dir=str(tmp_path))
    run.show_inputs()
    with pytest.raises(fi.InputError, match="output_dir"):
        run.save()
    assert [path.read_text() for path in tmp_path.iterdir() if path.is_file()] == ["earlier"]


def singh(**given):
    defaults = data.values("singh") | dict.fromkeys(["fuzzy_demand", "fuzzy_production_rate"])
    return Chapter(registry.load("singh"), defaults | {"output_dir": None} | given)


def test_only_the_triangles_that_must_shrink_do_and_it_says_so(capsys):
    run = singh(production_rate=14200)
    assert run.polygons["demand"][2] < run.polygons["production_rate"][0]
    assert [vertices[1] for vertices in run.polygons.values()] == [14200, 12000]
    run.show_inputs()
    assert "we shrank `fuzzy_production_rate`" in capsys.readouterr().out

    run = singh(fuzzy_demand=[9000, 12000, 19000])
    assert run.polygons == {
        "production_rate": (19250, 20000, 21250),
        "demand": (9000, 12000, 19000),
    }


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (
            [523.268],
            "It prints **523.26**, so the verdict is `match`",
        ),
        ([523.3], "`near`. Our table has other values."),
        ([float("nan"), 600], "equations, and **600.0000** with the slips"),
    ],
)
def test_a_cell_worked_by_hand_is_judged_afresh(values, words, capsys):
    chapter().beside_printed(("1", "q_R", "fuzzy"), *values)
    assert words in capsys.readouterr().out


def test_with_other_inputs_a_cell_worked_by_hand_meets_nothing_printed(capsys):
    chapter(demand=8000).beside_printed(("1", "q_R", "fuzzy"), 661.888, 700)
    shown = capsys.readouterr().out
    assert "661.89" in shown
    assert not any(text in shown for text in ("523.26", "700", "verdict"))
