import datetime
import zipfile

import pytest

from robust_core import InputError, ThreePoint, load


def links(plan):
    return sorted(map(str, plan.project.links))


def durations(plan):
    return plan.project.arrays.durations.tolist()


def noted(plan, words):
    return any(words in note for note in plan.notes)


def capacities(plan):
    return {resource.id: resource.capacity for resource in plan.project.resources}


def test_an_ms_project_export_without_ids(samples):
    plan = load(samples / "fit-out.csv")
    project = plan.project
    assert [(a.id, a.name, a.group, dict(a.demands)) for a in project.activities] == [
        ("2", "Clear floor, east", "Strip out", {"Crew": 3, "Hoist": 1}),
        ("3", "Remove ceiling", "Strip out", {"Crew": 2}),
        ("4", "Cable façade", "", {"Électricien": 1}),
        ("5", "Test circuits", "", {"Électricien": 2}),
        ("6", "Hand over", "", {}),
    ]
    assert (project.period, durations(plan)) == ("half-day", [4, 3, 20, 1, 0])
    assert links(plan) == ["2 → 3", "3 → 4", "4 → 5 FS+4", "5 → 6"]
    assert project.calendar.start == datetime.date(2027, 3, 1)
    assert plan.schedule.starts == (0, 4, 7, 31, 32) and plan.schedule.is_feasible
    assert plan.notes[0].startswith("The file's 6 tasks and 5 links became 5 activities, 4 links")
    for words in ("99 → 6", "Skips", "half-days", "day first", "by row number", "Crew 3"):
        assert noted(plan, words)
    assert not noted(plan, "move later")


@pytest.mark.parametrize(
    "header",
    [
        "Activity ID;Activity Name;Original Duration (d);Predecessor(s)",
        "TASK_ID;taskName;DURATION_DAYS;depends-on",
        "Id;Nombre de tarea;Duración;Predecesoras",
        "N°;Nom de la tâche;Durée (jours);Prédécesseurs",
        "Nr.;Vorgangsname;Dauer in Tagen;Vorgänger",
        "Id;Taaknaam;Duur;Voorafgaande taken",
        "Activity;Description;Time;Immediate predecessors",
        "Works plan;;;\nRev. 3;;;\n\nID;Task;Duration;Depends on",
        "Task;;Planned;Depends\nID;Name;duration;on",
        "sep=;\nID;Task;Duration;After",
    ],
)
def test_headers(read, header):
    plan = read(f"{header}\nA;Dig;2;-\n;;;\nB;Pour;3;A\n")
    assert [(a.id, a.name, a.duration) for a in plan.project.activities] == [
        ("A", "Dig", 2),
        ("B", "Pour", 3),
    ]
    assert links(plan) == ["A → B"]


@pytest.mark.parametrize(
    "text",
    [
        "Task\tDays\tAfter\r\nA\t1\tna\r\nB\t2\tA\r\nC\t3\tA, B\r\n",
        "Task,Days,After\rA,1,na\rB,2,A\rC,3,A,B\r",
        "Task,Days,After,,\nA,1,,,\nB,2,A,,\nC,3,A,B,\n",
        "Task,Days,Predecessor 1,Predecessor 2\nA,1,,\nB,2,A,\nC,3,A,B\n",
        "Task,After,Days\nA,,1\nB,A,2\nC,A,B,3\n",
        'Task, Days, After\nA, 1, ""\nB, 2, "A"\nC, 3, "A, B"\n',
        "Task,Days,Successors\nA,1,B C\nB,2,C\nC,3,None\n",
        "Task,Days,After\nA,1,[]\nB,2,['A']\nC,3,\"['A', 'B']\"\nTotal,6,\n",
        "| Task | Days | After |\n|---|--:|---|\n| A | 1 | |\n| B | 2 | A |\n| C | 3 | A-B |\n",
        "Task Days After\nA 1 -\nB 2 A\nC 3 A B\n",
        "A,1,\nB,2,A\nC,3,A,B\n",
    ],
)
def test_layouts(read, text):
    plan = read(text, "plan.txt")
    assert (durations(plan), links(plan)) == ([1, 2, 3], ["A → B", "A → C", "B → C"])


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("5SS", ["5 → Z SS"]),
        ("14FS+6d", ["14 → Z FS+6"]),
        ("14FF-50%", ["14 → Z FF-2"]),
        ("A340: FS -4, 5: SS 3", ["5 → Z SS+3", "A340 → Z FS-4"]),
        ("5CC;14FC+1 sem", ["14 → Z FS+5", "5 → Z SS"]),
        ("5DD+2 jours;14EA-1 Tag;A340GE", ["14 → Z FS-1", "5 → Z SS+2", "A340 → Z FF"]),
        ("5FS+1,0 d,14SF", ["14 → Z SF", "5 → Z FS+1"]),
        ("5FS+1,14SS", ["14 → Z SS", "5 → Z FS+1"]),
        ("5FS+1,14", ["14 → Z", "5 → Z FS+1"]),
        ("5 14 SS+1 a340", ["14 → Z SS+1", "5 → Z", "A340 → Z"]),
        ("5FS+7 edays", ["5 → Z FS+5"]),
        ("5-SS=P2D", ["5 → Z SS+2"]),
        ("5:14", ["14 → Z", "5 → Z"]),
        ("5.0", ["5 → Z"]),
        ("Cut, bend and fix (SS), Pour", ["14 → Z SS", "5 → Z"]),
    ],
)
def test_links(read, cell, expected):
    rows = '5,Pour,2,\n14,"Cut, bend and fix",4,\nA340,Cure,3,\n'
    plan = read(f'Task ID,Name,Duration,Predecessors\n{rows}Z,End,1,"{cell}"\n')
    assert links(plan) == expected
    assert not noted(plan, "missing")


def test_link_types_and_lags_in_columns_of_their_own(read):
    plan = read("Task,Days,After,Link type,Lag\nA,1,,,\nB,2,A,SS,1\nC,2,A;B,FS;FF,0;-1\n")
    assert links(plan) == ["A → B SS+1", "A → C", "B → C FF-1"]


@pytest.mark.parametrize(
    ("cell", "period", "expected"),
    [
        ("4 hrs", "half-day", 1),
        ("0.25d", "quarter-day", 1),
        ("2 wks", "day", 10),
        ("6,5 days", "half-day", 13),
        ("3 days?", "day", 3),
        ("14 edays", "day", 10),
        ("1 mon", "day", 20),
        ("1d 3h", "hour", 11),
        ("PT12H30M0S", "half-hour", 25),
        ("2 Wochen", "day", 10),
        ("3 días", "day", 3),
        ("1,2 j", "tenth-day", 12),
        ("5 min", "minute", 5),
        ("1 200", "day", 1200),
    ],
)
def test_durations(read, cell, period, expected):
    plan = read(f"Task;Duration\nA;1d\nB;{cell}\n")
    assert (plan.project.period, durations(plan)[1]) == (period, expected)


def test_the_headers_unit_is_the_period(read):
    plan = read("Task,Duration (weeks),After\nA,2,\nB,3,A FS+1\n")
    assert (plan.project.period, durations(plan), links(plan)) == ("week", [2, 3], ["A → B FS+1"])


def test_rounding_is_reported(read):
    plan = read("Task,Days\nA,2.33\nB,1\n")
    assert durations(plan) == [19, 8] and noted(plan, "rounded to whole hours (1): A")


def test_three_points_under_a_header_of_two_rows(read):
    plan = read(
        "ID,Duration (days),,,Cost,,\n,Min,Most likely,Max,Min,Most likely,Max\nA,1,2,4.5,7,8,9\n"
    )
    assert plan.project.activity("A").uncertainty == ThreePoint(1, 2, 4.5)
    assert durations(plan) == [2] and not plan.project.resources


@pytest.mark.parametrize(
    ("start", "finish"),
    [
        ("2027-03-04", "2027-03-15"),
        ("04/03/2027", "15/03/2027"),
        ("3/4/27", "3/15/27"),
        ("04.03.2027", "15.03.2027"),
        ("Thu 4 March 2027", "Mon 15 March 2027"),
        ("March 4th, 2027", "Mar 15, 2027"),
        ("04-Mar-27", "15-Mar-27*"),
        ("jue 4 de marzo de 2027", "lun. 15 mars 2027"),
        ("4. März 2027", "15 mrt 2027"),
        ("3/4/2027 8:00 AM", "3/15/2027 5:00 PM"),
        ("2027-03-04T00:00:00Z", "2027-03-15T00:00:00Z"),
        ("20270304", "20270315"),
        ("46450", "46461"),
    ],
)
def test_dates_in_place_of_durations(read, start, finish):
    plan = read(f"Task;Start;Finish\nA;{start};{finish}\n")
    assert (plan.project.calendar.start, durations(plan)) == (datetime.date(2027, 3, 4), [8])


def test_day_or_month_first_is_asked(read, refusal):
    text = "Task,Start,Days\nA,03/04/2028,1\n"
    assert "--date-order" in refusal(text)
    assert read(text.replace(",03", ",Sat 03")).project.calendar.start.month == 3
    assert read(text, date_order="dmy").project.calendar.start == datetime.date(2028, 4, 3)
    assert read(text, date_order="mdy").project.calendar.start == datetime.date(2028, 3, 4)


def test_the_working_week_follows_the_dates(read):
    plan = read("Task,Start,Finish,Days\nA,2027-03-05,2027-03-08,4\nB,2027-03-09,2027-03-15,7\n")
    assert len(plan.project.calendar.working_days) == 7 and plan.schedule.starts == (0, 4)


def test_typed_dates_give_way_to_links(read):
    plan = read("Task,Start,Days,After\nA,2027-03-01,3,\nB,2027-03-02,1,A\nC,,1,B\n")
    assert plan.schedule.starts == (0, 3, 4) and noted(plan, "that the dates break (1): B")


def test_progress(read):
    plan = read(
        "Task,Start,Days,After,% Complete\n"
        "A,2027-03-01,3,,100%\nB,2027-03-02,2,A,50%\nC,2027-03-08,1,B,0%\n"
    )
    progress = [(a.actual_start, a.actual_finish, a.remaining) for a in plan.project.activities]
    assert progress == [(0, 3, None), (1, None, 1), (None, None, None)]
    assert links(plan) == ["A → B", "B → C"] and plan.project.status_date == 3


@pytest.mark.parametrize(
    "text",
    [
        "WBS,Task,Days,After\n1.0,Civil,5,\n1.1,Dig,2,\n1.2,Pour,3,1.1\n2.0,Fit,1,1.0\n",
        "No,Task,Days,After\n1,Civil,,\n1.1,Dig,2,\n1.2,Pour,3,1.1\n2,Fit,1,1\n",
        "Task,Days,After,Level\nCivil,5,,1.0\nDig,2,,2.0\nPour,3,2.0,2.0\nFit,1,1.0,1.0\n",
        "Task,Days,After\nCivil,5,\n   Dig,2,\n   Pour,3,2\nFit,1,1\n",
    ],
)
def test_outlines(read, text):
    project = read(text).project
    assert [a.group for a in project.activities] == ["Civil", "Civil", ""]
    named = [
        (project.activity(k.predecessor).name, project.activity(k.successor).name)
        for k in project.links
    ]
    assert named == [("Dig", "Pour"), ("Pour", "Fit")]


def test_a_dash_for_a_duration_is_a_milestone(read):
    plan = read("Task,Days,After\nStart,-,\nDig,2,Start\n")
    assert durations(plan) == [0, 2] and noted(plan, "read as milestones (1): Start")


def test_a_row_with_only_a_name_is_a_heading(read):
    plan = read("ID,Task,Days\n,Civil,\nA,Dig,2\n,Finishes,\nB,Paint,1\n")
    assert [a.group for a in plan.project.activities] == ["Civil", "Finishes"]


def test_resource_columns_get_a_stated_and_editable_capacity(read, refusal):
    text = "Task,Days,Joiners,Crane,Cost,Float\nA,2,3,1,50,0\nB,1,2,,70,4\n"
    plan = read(text)
    assert capacities(plan) == {"Joiners": 3, "Crane": 1} and noted(plan, "Joiners 3, Crane 1")
    assert capacities(read(text, capacities={"joiners": 5})) == {"Joiners": 5, "Crane": 1}
    assert capacities(read(text, columns={"Crane": "ignore"})) == {"Joiners": 3}
    assert "line 2, activity A: it needs 3" in refusal(text, capacities={"Joiners": 2})
    assert "no resource 'Masons'" in refusal(text, capacities={"Masons": 2})


def test_a_plain_tables_capacity_can_be_overruled(read):
    plan = read("id,duration,Crew\ncapacity,,2\nA,1,2\n", capacities={"Crew": 4})
    assert capacities(plan) == {"Crew": 4}


def test_a_table_of_resources_below_the_tasks(read):
    plan = read(
        'Task,Days,Resources\nA,1,"2 x Crew, Crane (1)"\n\nResource,Max. Units\nCrew,400%\n'
    )
    assert capacities(plan) == {"Crew": 4, "Crane": 1}
    assert plan.project.activity("A").demands == {"Crew": 2, "Crane": 1}


def test_columns_can_be_mapped(read, refusal):
    text = "Tehtävä,Kesto,Edeltäjät\nA,2,\nB,3,A\n"
    assert "--column duration=COLUMN" in refusal(text)
    for columns in ({"Tehtävä": "id", "kesto": "duration"}, {1: "id", "2": "duration"}):
        plan = read(text, columns={**columns, 3: "predecessors"})
        assert (durations(plan), links(plan)) == ([2, 3], ["A → B"])
    assert "no column 'Aika'" in refusal(text, columns={"Aika": "duration"})
    assert "no field 'length'" in refusal(text, columns={2: "length"})


def test_cells_copied_from_ms_project_need_no_header(read):
    plan = read(
        "Auto\tDig\t3 days\tlun 01/03/27\tmié 03/03/27\t\tCrew\n"
        "Auto\tPour\t1 day\tjue 04/03/27\tjue 04/03/27\t1\tCrew[200%]\n"
    )
    assert [a.name for a in plan.project.activities] == ["Dig", "Pour"]
    assert (links(plan), capacities(plan), plan.schedule.starts) == (["1 → 2"], {"Crew": 2}, (0, 3))


def test_a_missing_header_is_reported(read):
    plan = read("Dig trench,2,\nLay pipe,3,Dig trench\n")
    assert links(plan) == ["1 → 2"] and noted(plan, "1 as name, 2 as duration, 3 as predecessors")


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("A,Dig,2,B\nB,Pour,1,A\n", "line 2, activity A: the links form a cycle: A → B → A"),
        ("A,Dig,2,\nB,Pour,-1,\n", "line 3, activity B: the duration -1 is negative"),
        ("A,Dig,,\nB,Pour,,\n", "no column is known to hold durations"),
        ("A,Dig,2,\nB,Pour,soon,\nC,Cure,later,\n", "line 3: the duration 'soon' is not a number"),
        ('A,Dig,"1,250",\n', "line 2: the duration '1,250' may have decimals or thousands"),
        ("A,Dig,2,\nB,Dig,1,\nC,Pour,1,Dig\n", "line 4: 'Dig' names 2 tasks"),
        ("A,Dig,2,\nB,Pour", "line 3: the file ends after 2 of 4 cells"),
        ("", "line 1: no activities follow"),
    ],
)
def test_names_the_fault(refusal, rows, expected):
    assert expected in refusal(f"Task ID,Name,Days,After\n{rows}")


def test_too_many_rows_are_refused(refusal):
    assert "limit of 50,000 activities" in refusal("Task,Days\n" + "A,1\n" * 60_000)


def test_a_workbook_with_sheets_of_resources_and_links(workbook):
    monday = datetime.datetime(2027, 3, 1)
    path = workbook(
        Cover=[["Depot"], ["Prepared in March"]],
        Tasks=[
            ["Activity ID", "Activity Name", "Duration", "Start", "Resource Names"],
            [10, "Dig", 1.125, monday, "Crew[200%];Sand"],
            [20, "Pour", 2.0, monday + datetime.timedelta(3), "crew"],
        ],
        People=[["Resource Name", "Type", "Max Units"], ["Crew", "Work", 3], ["Sand", "Material"]],
        Logic=[["Predecessor", "Successor", "Relationship Type", "Lag(h)"], [10, 20, "SS", 4]],
        Other=[["Task", "Days"], ["X", 5]],
    )
    plan = load(path)
    assert (plan.project.period, durations(plan)) == ("hour", [9, 16])
    assert (links(plan), capacities(plan)) == (["10 → 20 SS+4"], {"Crew": 3})
    assert plan.schedule.starts == (0, 24) and noted(plan, "--project chooses among the others (2)")
    assert list(load(path, project="other").project.index) == ["X"]
    with pytest.raises(InputError, match="no sheet 'Plan'"):
        load(path, project="Plan")


def test_a_fault_in_a_workbook_names_sheet_and_row(workbook):
    with pytest.raises(InputError, match="sheet Plan, row 4: the duration '#REF!'"):
        load(workbook(Plan=[["Task", "Days"], ["A", 1], [], ["B", "#REF!"], ["C", "#REF!"]]))


def test_a_damaged_or_swollen_workbook_is_refused(workbook, refusal):
    path = workbook(Plan=[["Task", "Days"], ["A", 1]])
    assert "damaged or cut short" in refusal(path.read_bytes()[:-200], "cut.xlsx")
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("filler", "w") as filler,
    ):
        for _ in range(101):
            filler.write(bytes(1_000_000))
    assert "bytes when unpacked" in refusal(path.read_bytes(), "big.xlsx")


def test_entities_in_a_workbook_are_not_expanded(workbook, tmp_path):
    with zipfile.ZipFile(workbook(Plan=[["Task", "Days"], ["Dig", 1]])) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(tmp_path / "entity.xlsx", "w") as archive:
        for name, data in parts.items():
            if b">Dig<" in data:
                data = b'<!DOCTYPE x [<!ENTITY e "Dig">]>' + data.replace(b">Dig<", b">&e;<")
            archive.writestr(name, data)
    with pytest.raises(InputError, match="damaged"):
        load(tmp_path / "entity.xlsx")
