"""Primavera P6's XML, as the tables that an XER file of the same projects has."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from xml.etree.ElementTree import Element

from robust_core.formats.fields import Fields
from robust_core.formats.files import Source
from robust_core.formats.markup import parse_xml
from robust_core.formats.schedulers.ms_fields import fields_of
from robust_core.formats.schedulers.xer_tables import DAY_ZERO, Tables

_RATE = "start_date=EffectiveDate max_qty_per_hr=MaxUnitsPerTime"
_PROJECT = """proj_id=ObjectId proj_short_name=Id plan_start_date=PlannedStartDate
    last_recalc_date=DataDate plan_end_date=MustFinishByDate orig_proj_id=OriginalProjectObjectId
    sum_base_proj_id=CurrentBaselineProjectObjectId clndr_id=ActivityDefaultCalendarObjectId"""
_TABLES = {
    "Project": ("PROJECT", _PROJECT),
    "BaselineProject": ("PROJECT", _PROJECT),
    "ScheduleOptions": (
        "SCHEDOPTIONS",
        """sched_progress_override=OutOfSequenceScheduleType
        sched_calendar_on_relationship_lag=RelationshipLagCalendar
        sched_outer_depend_type=IgnoreOtherProjectRelationships
        sched_use_expect_end_flag=UseExpectedFinishDates""",
    ),
    "Calendar": (
        "CALENDAR",
        "clndr_id=ObjectId clndr_name=Name base_clndr_id=BaseCalendarObjectId clndr_type=Type",
    ),
    "WBS": (
        "PROJWBS",
        """wbs_id=ObjectId parent_wbs_id=ParentObjectId wbs_name=Name wbs_short_name=Code
        seq_num=SequenceNumber""",
    ),
    "Activity": (
        "TASK",
        """task_id=ObjectId task_code=Id task_name=Name wbs_id=WBSObjectId task_type=Type
        clndr_id=CalendarObjectId status_code=Status priority_type=LevelingPriority
        target_drtn_hr_cnt=PlannedDuration remain_drtn_hr_cnt=RemainingDuration
        act_start_date=ActualStartDate act_end_date=ActualFinishDate
        restart_date=RemainingEarlyStartDate reend_date=RemainingEarlyFinishDate
        early_start_date=EarlyStartDate|StartDate early_end_date=EarlyFinishDate|FinishDate
        target_start_date=PlannedStartDate target_end_date=PlannedFinishDate
        cstr_type=PrimaryConstraintType cstr_date=PrimaryConstraintDate
        cstr_type2=SecondaryConstraintType cstr_date2=SecondaryConstraintDate
        external_early_start_date=ExternalEarlyStartDate
        external_late_end_date=ExternalLateFinishDate expect_end_date=ExpectedFinishDate
        suspend_date=SuspendDate resume_date=ResumeDate""",
    ),
    "Relationship": (
        "TASKPRED",
        """pred_task_id=PredecessorActivityObjectId task_id=SuccessorActivityObjectId
        pred_type=Type lag_hr_cnt=Lag""",
    ),
    "ResourceAssignment": (
        "TASKRSRC",
        """task_id=ActivityObjectId rsrc_id=ResourceObjectId role_id=RoleObjectId
        remain_qty_per_hr=RemainingUnitsPerTime target_qty_per_hr=PlannedUnitsPerTime
        restart_date=RemainingStartDate reend_date=RemainingFinishDate
        act_end_date=ActualFinishDate target_start_date=PlannedStartDate
        target_end_date=PlannedFinishDate curv_id=ResourceCurveObjectId remain_crv=RemainingCurve
        relag_drtn_hr_cnt=RemainingLag""",
    ),
    "Resource": (
        "RSRC",
        """rsrc_id=ObjectId rsrc_name=Name rsrc_short_name=Id rsrc_type=ResourceType
        clndr_id=CalendarObjectId""",
    ),
    "Role": ("ROLES", "role_id=ObjectId role_name=Name"),
    "ResourceRate": (
        "RSRCRATE",
        f"rsrc_id=ResourceObjectId shift_period_id=ShiftPeriodObjectId {_RATE}",
    ),
    "RoleLimit": ("ROLELIMIT", f"role_id=RoleObjectId {_RATE}"),
    "RoleRate": ("ROLERATE", f"role_id=RoleObjectId {_RATE}"),
}
"""By element, its table and each column's tag. Of several tags the first that is given counts."""
_COLUMNS = {
    element: {key: tags.split("|") for key, tags in (pair.split("=") for pair in columns.split())}
    for element, (_, columns) in _TABLES.items()
}
_CONSTRAINTS = {
    "Start On": "CS_MSO",
    "Start On or Before": "CS_MSOB",
    "Start On or After": "CS_MSOA",
    "Finish On": "CS_MEO",
    "Finish On or Before": "CS_MEOB",
    "Finish On or After": "CS_MEOA",
    "As Late As Possible": "CS_ALAP",
    "Mandatory Start": "CS_MANDSTART",
    "Mandatory Finish": "CS_MANDFIN",
}
_CODES: Mapping[str, Mapping[str, str]] = {
    "cstr_type": _CONSTRAINTS,
    "cstr_type2": _CONSTRAINTS,
    "task_type": {
        "Task Dependent": "TT_Task",
        "Resource Dependent": "TT_Rsrc",
        "Level of Effort": "TT_LOE",
        "Start Milestone": "TT_Mile",
        "Finish Milestone": "TT_FinMile",
        "WBS Summary": "TT_WBS",
    },
    "status_code": {
        "Not Started": "TK_NotStart",
        "In Progress": "TK_Active",
        "Completed": "TK_Complete",
    },
    "priority_type": {name: f"PT_{name}" for name in ("Top", "High", "Normal", "Low", "Lowest")},
    "pred_type": {
        "Finish to Start": "PR_FS",
        "Start to Start": "PR_SS",
        "Finish to Finish": "PR_FF",
        "Start to Finish": "PR_SF",
    },
    "rsrc_type": {"Labor": "RT_Labor", "Nonlabor": "RT_Equip", "Material": "RT_Mat"},
    "clndr_type": {"Global": "CA_Base", "Project": "CA_Project", "Resource": "CA_Rsrc"},
    "sched_progress_override": {
        "Retained Logic": "N",
        "Progress Override": "Y",
        "Actual Dates": "N",
    },
    "sched_calendar_on_relationship_lag": {
        "Predecessor Activity Calendar": "rcal_Predecessor",
        "Successor Activity Calendar": "rcal_Successor",
        "24 Hour Calendar": "rcal_24Hour",
        "Project Default Calendar": "rcal_ProjDefault",
    },
    "sched_outer_depend_type": {
        **dict.fromkeys(("1", "true"), "SD_None"),
        **dict.fromkeys(("0", "false"), "SD_Both"),
    },
}
_DAYS = ("Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday")
_WEEKDAYS = {name: number for number, name in enumerate(_DAYS, 1)}


def read_p6_tables(source: Source) -> Tables:
    tables: defaultdict[str, list[Fields]] = defaultdict(list)
    for element in parse_xml(source.text(), skipped="Spread"):
        if element.tag in ("Project", "BaselineProject"):
            _add_project(tables, element)
        elif element.tag in _TABLES:
            tables[_TABLES[element.tag][0]].append(_record(element))
    # A link between two projects may stand in both.
    links = {tuple(link.values.values()): link for link in tables["TASKPRED"]}
    tables["TASKPRED"] = list(links.values())
    return tables


def _add_project(tables: defaultdict[str, list[Fields]], project: Element) -> None:
    id, name = project.findtext("ObjectId", "").strip(), project.findtext("Name", "").strip()
    # An external project only holds the far ends of links.
    is_aside = project.tag == "BaselineProject" or project.get("external") in ("1", "true")
    tables["PROJECT"].append(_record(project, project_flag="N" if is_aside else "Y"))
    tops = [node for node in project.iterfind("WBS") if not node.findtext("ParentObjectId")]
    # The project's own node of the WBS is usually not written.
    own = tops[0] if len(tops) == 1 and tops[0].findtext("Name", "").strip() == name else None
    if own is None:
        node = {"wbs_id": "project", "proj_id": id, "wbs_name": name, "proj_node_flag": "Y"}
        tables["PROJWBS"].append(Fields("Project", node))
    for element in project:
        if element.tag in _TABLES:
            given = {} if element.tag == "Relationship" else {"proj_id": id}
            if element is own:
                given["proj_node_flag"] = "Y"
            tables[_TABLES[element.tag][0]].append(_record(element, **given))
    if project.find("ScheduleOptions") is None:  # Older versions have the lag calendar up here.
        tables["SCHEDOPTIONS"].append(_record(project, "ScheduleOptions", proj_id=id))


def _record(element: Element, kind: str = "", **values: str) -> Fields:
    name = element.findtext("Id") or element.findtext("ObjectId") or ""
    xml, tags = fields_of(element, f"{element.tag} {name}".strip()), {}
    for key, rivals in _COLUMNS[kind or element.tag].items():
        if tag := next((tag for tag in rivals if xml[tag]), None):
            values[key] = xml.choice(tag, _CODES[key], "") if key in _CODES else xml[tag]
            tags[key] = tag
    if element.tag == "Calendar":
        values["clndr_data"] = "".join(_calendar_data(element, xml.place))
    elif xml["PhysicalPercentComplete"]:
        values["phys_complete_pct"] = f"{float(xml.number('PhysicalPercentComplete')) * 100:.4f}"
    return Fields(xml.place, values, tags)


def _calendar_data(calendar: Element, place: str) -> Iterator[str]:
    days = calendar.findall("*/StandardWorkHours") + calendar.findall("*/HolidayOrException")
    for element in days:
        day = fields_of(element, place)
        if date := day.moment("Date"):
            yield f"(d|{max(0, (date.date() - DAY_ZERO).days)})"
        else:
            yield f"||{day.choice('DayOfWeek', _WEEKDAYS, '')}()"
        for shift in (fields_of(time, place) for time in element.iterfind("WorkTime")):
            if shift["Start"] and shift["Finish"]:
                start, finish = shift.minute_of_day("Start"), shift.minute_of_day("Finish")
                finish += finish % 5 == 4  # P6 writes the last minute of the work, as 16:59.
                yield "(s|{}:{:02}|f|{}:{:02})".format(*divmod(start, 60), *divmod(finish, 60))
