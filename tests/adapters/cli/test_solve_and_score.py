import csv
import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path
from random import Random

import openpyxl
import pytest

import hggls
from adapters.flights_file import flights_csv
from adapters.plan_file import read_plan
from dispatcher.errors import InputError
from dispatcher.traffic import generate_window
from tests.support.airports import EXAMPLES, example_airport
from tests.support.command_line import command_line
from tests.support.flights_files import CLEAN
from tests.support.junk import damaged_bytes, damaged_value

CASES = Path(__file__).parents[2] / "cases"
AIRPORT = ("--airport", EXAMPLES / "terminal.toml")
QUICK = (*AIRPORT, "--iterations", 20, "--threads", 1)
THESIS_PLAN = CASES / "thesis-three-flights.json"
THESIS = (CASES / "thesis-three-flights.csv", "--airport", CASES / "thesis-airport.toml")


@pytest.fixture
def dispatcher(monkeypatch, capsys, tmp_path):
    """Runs the command line in a folder that holds clean.csv and busy.csv."""
    monkeypatch.chdir(tmp_path)
    airport = example_airport()
    Path("clean.csv").write_text(CLEAN, encoding="utf-8")
    Path("busy.csv").write_text(flights_csv(generate_window(airport, 30), airport.tz))
    return command_line(monkeypatch, capsys)


def assert_stated_figures(dispatcher, plan, flights, airport):
    stated = json.loads(plan.read_text())["cost"]
    cost = dispatcher("score", plan, flights, "--airport", airport, "--json").json
    assert {name: cost[name] for name in stated} == pytest.approx(stated, abs=1e-9, rel=0)


@pytest.mark.parametrize("case", ["thesis-two-flights", "thesis-three-flights"])
def test_score_gives_the_figures_of_the_thesis(dispatcher, case):
    assert_stated_figures(dispatcher, CASES / f"{case}.json", CASES / f"{case}.csv", CASES / "thesis-airport.toml")


def test_score_gives_every_shared_case_its_figures(dispatcher, shared):
    cases = list(csv.DictReader((shared / "cases" / "cases.csv").read_text().splitlines()))
    assert cases
    for case in cases:
        assert_stated_figures(dispatcher, *(shared / case[part] for part in ("plan", "flights", "airport")))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda plan: plan["assignments"].pop(), "XX3_2014-01-01: is missing from the plan"),
        (lambda plan: plan["assignments"][0].update(carousel="9"), "XX1_2014-01-01: the airport has no carousel 9"),
        (lambda plan: plan["assignments"][1]["trips"][0].update(start="2014-01-01T00:09Z"), "XX2_2014-01-01: trip 1"),
        (lambda plan: plan["assignments"][1].pop("infeed"), "assignments #2 ('XX2_2014-01-01') infeed: is missing"),
        (lambda plan: plan.update(weight=float("nan")), "weight: must be"),
        (lambda plan: plan.update(schema=2), "reads schema 1, not 2"),
    ],
)
def test_score_refuses_a_plan_that_breaks_the_model(dispatcher, change, cause):
    plan = json.loads(THESIS_PLAN.read_text())
    change(plan)
    Path("plan.json").write_text(json.dumps(plan))
    status, out, err = dispatcher("score", "plan.json", *THESIS)
    assert (status, out) == (2, "")
    assert "plan.json: " in err
    assert cause in err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_plan_saved_by_windows_reads_the_same(tmp_path, encoding):
    (tmp_path / "plan.txt").write_text(THESIS_PLAN.read_text(), encoding=encoding, newline="\r\n")
    assert read_plan(tmp_path / "plan.txt") == read_plan(THESIS_PLAN)


def test_junk_plans_get_clean_refusals(tmp_path):
    random, sound, refused = Random(1), THESIS_PLAN.read_bytes(), 0
    for _ in range(150):
        for junk in (damaged_bytes(sound, random), json.dumps(damaged_value(json.loads(sound), random)).encode()):
            (tmp_path / "plan").write_bytes(junk)
            try:
                read_plan(tmp_path / "plan")
            except InputError:
                refused += 1
    assert 0 < refused < 300


@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.xlsx"])
def test_a_saved_plan_scores_as_it_was_solved(dispatcher, name):
    plan = dispatcher("solve", "busy.csv", *QUICK, "--weight", 0.5, "--json", "--out", name).json
    weight = ("--weight", 0.5) if name == "plan.csv" else ()
    assert (plan["schema"], plan["weight"], len(plan["assignments"])) == (1, 0.5, 30)
    assert dispatcher("score", name, "busy.csv", *AIRPORT, *weight, "--json").json == plan["cost"]


def test_an_export_gives_the_plan_of_the_clean_file(dispatcher):
    Path("export.txt").write_text(
        "Ankomster\n\nReis;Dato;STA;Chocks;Status;Bay;Kolli;I/D\n"
        "cx 300;19.12.2025;0600;0612;;n5;212,0;I\nqf 029;19.12.2025;1440;1431;;C2;95;D\n"
        "uo 689;19.12.2025;1805;;CNL;P4;129;I\n3k 697;19.12.2025;2355;0010;;S1;150;I\n",
        encoding="utf-16",
    )
    columns = ("--column", "flight=Reis", "--column", "date=Dato", "--column", "Bags=kolli")
    plan = dispatcher("solve", "export.txt", *QUICK, *columns, "--json").json
    assert plan == dispatcher("solve", "clean.csv", *QUICK, "--json").json


def test_the_table_goes_to_stdout_and_progress_to_stderr(dispatcher):
    status, out, err = dispatcher("solve", "clean.csv", *QUICK)
    assert status == 0
    assert out.splitlines()[0] == "Friday 2025-12-19"
    assert out.splitlines()[2].split()[:4] == ["06:12", "CX300", "212", "2"]
    assert "Mean wait" in out
    assert "1 of 4 flights are cancelled" in err
    assert "searched for" in err


def test_the_first_start_says_that_it_compiles(dispatcher, monkeypatch):
    monkeypatch.setattr(hggls, "is_compiled", lambda method: False)
    assert "compiling" in dispatcher("solve", "clean.csv", *QUICK).err


def test_it_ends_by_itself_without_a_limit(dispatcher):
    assert len(dispatcher("solve", *THESIS, "--threads", 1, "--json").json["assignments"]) == 3


def test_a_file_without_flights_has_an_empty_plan(dispatcher):
    Path("none.csv").write_text("flight,scheduled\n")
    assert dispatcher("solve", "none.csv", *QUICK, "--json").json["assignments"] == []
    assert dispatcher("solve", "none.csv", *QUICK, "--alternatives", "--out", "plan.xlsx").status == 0


def test_alternatives_are_plans_that_score(dispatcher):
    found = dispatcher("solve", "busy.csv", *QUICK, "--alternatives", "--json").json
    assert set(found) == {"revision", "alternatives"}
    assert len({each["id"] for each in found["alternatives"]}) >= 4
    Path("last.json").write_text(json.dumps(found["alternatives"][-1]))
    assert dispatcher("score", "last.json", "busy.csv", *AIRPORT, "--json").json == found["alternatives"][-1]["cost"]


def test_mip_reports_its_lower_bound(dispatcher):
    plan = dispatcher("solve", *THESIS, "--method", "mip", "--threads", 1, "--json").json
    assert plan["proven"]
    assert plan["lower_bound"] == pytest.approx(plan["cost"]["total"], abs=1e-4)
    assert "Lower bound" in dispatcher("solve", *THESIS, "--method", "mip", "--threads", 1).out


def test_no_cell_of_a_saved_plan_is_a_formula(dispatcher):
    names = ["=SUM(A1)", "@CMD", "-2*3", "X;=A1"]
    rows = (f'"{name}",2025-12-19 0{hour}:00' for hour, name in enumerate(names))
    Path("odd.csv").write_text("\n".join(["flight,scheduled", *rows]))
    for name in ("plan.csv", "plan.xlsx"):
        assert dispatcher("solve", "odd.csv", *QUICK, "--out", name).status == 0
    for delimiter in ",;":
        rows = csv.reader(Path("plan.csv").read_text().splitlines(), delimiter=delimiter)
        assert not [cell for row in rows for cell in row if cell.startswith(tuple("=+-@"))]
    sheet = openpyxl.load_workbook("plan.xlsx")["Plan"]
    assert [cell.value for cell in sheet["B"][1:]] == names
    assert "f" not in {cell.data_type for row in sheet for cell in row}


def test_a_file_cannot_steer_the_terminal(dispatcher):
    Path("odd.csv").write_text("flight,scheduled,\x1b[2Jnote\n[bold]x,2025-12-19 06:00,a\n")
    _, out, err = dispatcher("solve", "odd.csv", *QUICK)
    assert "[bold]x" in out
    assert "\x1b" not in out + err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--weight nan", "--weight must be between 0 and 1"),
        ("--weight 1.5", "--weight must be between 0 and 1"),
        ("--seconds nan", "--seconds must be"),
        ("--seconds -1", "--seconds must be"),
        ("--method magic", "--method must be one of default"),
        ("--method mip --iterations 5", "give it --seconds"),
        ("--out plan.pdf", "must end in .csv"),
        ("--out clean.csv", "would overwrite"),
        ("--out absent/plan.csv", "there is no folder absent"),
        ("--column bags", "write OURS=THEIRS"),
        ("--column bags=a --column bags=b", "names bags twice"),
        ("--date 19/12/2025", "--date must be a date"),
        ("--times-in Berlin", "did you mean 'Europe/Berlin'"),
        ("--delimiter ab", "--delimiter must be one character"),
        ("--encoding klingon", "not a text encoding"),
    ],
)
def test_bad_flags(dispatcher, flags, cause):
    status, out, err = dispatcher("solve", "clean.csv", *AIRPORT, *flags.split())
    assert (status, out) == (2, "")
    assert cause in err


def test_ctrl_c_keeps_the_best_plan_so_far():
    arguments = [sys.executable, "-m", "adapters.cli", "solve", *THESIS, "--seconds", "600", "--threads", "1", "--json"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            next(line for line in process.stderr if line.startswith("planning"))
            process.send_signal(signal.SIGINT)
            out, _ = process.communicate(timeout=120)
        finally:
            process.kill()
    assert len(json.loads(out)["assignments"]) == 3


def test_a_terminal_without_a_flights_letters_still_gets_the_plan(tmp_path):
    flights = tmp_path / "flights.csv"
    flights.write_text("flight,scheduled,bags\nЮЖ12,2030-01-15T10:00+08:00,90\n", encoding="utf-8")
    command = [sys.executable, "-m", "adapters.cli", "solve", flights, *map(str, QUICK)]
    done = subprocess.run(command, env=os.environ | {"PYTHONIOENCODING": "ascii"}, capture_output=True, check=True)
    assert rb"\u042e\u041612" in done.stdout


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx", "plan.json"])
def test_a_deferred_plan_is_shown_saved_and_scored(dispatcher, name):
    text = (EXAMPLES / "terminal.toml").read_text().replace("[handling]", "[handling]\nmax_defer_minutes = 10")
    Path("slow.toml").write_text(re.sub(r"border_minutes = \d+", "border_minutes = 20", text))
    files = "busy.csv", "--airport", "slow.toml", "--objective", "service"
    quick = *files, "--iterations", 5, "--threads", 1
    plan = dispatcher("solve", *quick, "--json", "--out", name).json
    assert (plan["weight"], plan["cost"]["objective"]) == (0.02, "service")
    assert any(each["not_before"] for each in plan["assignments"])
    assert dispatcher("score", name, *files, "--json").json == plan["cost"]
    assert "Not before" in dispatcher("solve", *quick).out


def test_the_mip_refuses_the_service_objective(dispatcher):
    refused = dispatcher("solve", "clean.csv", *AIRPORT, "--objective", "service", "--method", "mip")
    assert refused.status != 0
    assert "--method mip serves only --objective thesis" in refused.err
