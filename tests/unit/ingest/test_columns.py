"""Guessing what each column holds, and stopping where no guess is better than another."""

import pytest
from sites import Run

from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest.notes import UndecidedError

# A header, a row, and the columns that the roles should get. Each row is a stop of 90 minutes on P1.
EXPORTS = {
    "maximo": (
        "WONUM,DESCRIPTION,ASSETNUM,LOCATION,WORKTYPE,STATUS,REPORTDATE,ACTSTART,ACTFINISH,FAILURECODE",
        "W1001,Leak,P1,HALL,CM,COMP,3/13/25 1:00 PM,3/14/25 2:00 PM,3/14/25 3:30 PM,SEAL",
        {"id": "WONUM", "start": "ACTSTART", "end": "ACTFINISH", "kind": "WORKTYPE", "mode": "FAILURECODE"},
    ),
    "maximo labels": (
        "Work Order,Description,Asset,Location,Work Type,Reported Date,Target Start,Actual "
        "Start,Actual Finish,Problem Code",
        "W1001,Leak,P1,HALL,EM,2025-03-13 13:00,2025-03-20 08:00,2025-03-14 14:00,2025-03-14 15:30,SEAL",
        {"id": "Work Order", "start": "Actual Start", "mode": "Problem Code", "description": "Description"},
    ),
    "sap technical": (
        "QMNUM,QMART,QMTXT,EQUNR,QMDAT,MZEIT,AUSVN,AUZTV,AUSBS,AUZTB,AUSZT",
        "10001,M2,Leak,P1,20250315,090000,20250314,140000,20250314,153000,5400",
        {"start": ["AUSVN", "AUZTV"], "end": ["AUSBS", "AUZTB"], "duration": "AUSZT", "kind": "QMART"},
    ),
    "sap with a unit column": (
        "Notification,Description,Equipment,Description,Malfunct. start,Start Malfn (T),Breakdown dur.,Unit",
        "10001,Leak,P1,Feed pump,14.03.2025,14:00:00,90,MIN",
        {"duration": ["Breakdown dur.", "Unit"], "description": "Description"},
    ),
    "sap spanish": (
        "Aviso;Clase aviso;Fecha aviso;Equipo;Denominación;Inicio avería;Hora in-avería;Fin de "
        "avería;Hora fin avería;Duración parada",
        "10001;M2;15.03.2025;P1;Bomba;14.03.2025;14:00:00;14.03.2025;15:30:00;90",
        {"id": "Aviso", "start": ["Inicio avería", "Hora in-avería"], "kind": "Clase aviso"},
    ),
    "fiix": (
        "intAssetID,dtmOfflineFrom,dtmOffLineTo,dblProductionHoursAffected,intReasonOfflineID,intWorkOrderID",
        "P1,2025-03-14 14:00:00,2025-03-14 15:30:00,1.5,7,5001",
        {"start": "dtmOfflineFrom", "end": "dtmOffLineTo", "id": "intWorkOrderID"},
    ),
    "upkeep": (
        "Work Order #,Work Order Title,Asset Name,Category,Status,Created On,Due Date,Completed On",
        "5001,Leak,P1,Reactive,Complete,2025-03-14 14:00,2025-03-20 08:00,2025-03-14 15:30",
        {"start": "Created On", "end": "Completed On", "kind": "Category", "description": "Work Order Title"},
    ),
    "maintainx": (
        "ID,Title,Status,Work Type,Asset,Location,Created on,Completed on,Total Time Hours",
        "5001,Leak,DONE,REACTIVE,P1,Hall,2025-03-14 14:00,2025-03-19 09:00,1.5",
        {"id": "ID", "duration": "Total Time Hours", "end": None},
    ),
    "limble": (
        "Task ID,Task Name,Asset Name,Type,Created Date,Downtime,Time Spent",
        "5001,Leak,P1,Unplanned,1741960800,1h 30m,4h",
        {"id": "Task ID", "duration": "Downtime", "description": "Task Name"},
    ),
    "odoo": (
        "Subjects,Equipment,Request Date,Close Date,Scheduled Date,Duration (hours),Maintenance "
        "Type,Technician",
        "Leak,P1,2025-03-14,2025-03-18,2025-03-17 08:00:00,1.5,Corrective,T4",
        {"start": "Request Date", "end": None, "kind": "Maintenance Type"},
    ),
    "emaint": (
        "WO No.,Asset ID,WO Date,WO Type,Brief Description,Downtime Hrs",
        "5001,P1,03/14/2025,Corrective,Leak,1.5",
        {"id": "WO No.", "start": "WO Date", "kind": "WO Type"},
    ),
    "german": (
        "Datum;Schicht;Maschinennummer;Bauteil;von;bis;Stillstand [min];Störgrund;Kosten",
        "14.03.2025;Spät;P1;Lager;14:00;15:30;90;Verschleiß;12,50",
        {
            "start": ["Datum", "von"],
            "end": "bis",
            "component": "Bauteil",
            "mode": "Störgrund",
            "cost": "Kosten",
        },
    ),
    "portuguese": (
        "Nº OS;Equipamento;Peça;Data de início;Hora de início;Data de término;Hora de término;Tipo de "
        "manutenção;Custo",
        "5001;P1;Selo;14/03/2025;14h00;14/03/2025;15h30;Corretiva;R$ 12,50",
        {"end": ["Data de término", "Hora de término"], "kind": "Tipo de manutenção", "component": "Peça"},
    ),
    "numeric day, month and year": (
        "Year,Month,Day,Time,Line,Minutes",
        "2025.0,3.0,14.0,14:00,P1,90",
        {"start": ["Day", "Month", "Year", "Time"], "duration": "Minutes"},
    ),
    "down and up": (
        "Date,Machine,Down Time,Up Time",
        "2025-03-14,P1,14:00,15:30",
        {"start": ["Date", "Down Time"], "end": "Up Time"},
    ),
    "start and stop": (
        "Date,Machine,Start time,Stop time",
        "2025-03-14,P1,14:00,15:30",
        {"end": "Stop time"},
    ),
    "stop and restart": (
        "Date,Machine,Stop time,Restart time",
        "2025-03-14,P1,14:00,15:30",
        {"end": "Restart time"},
    ),
    "stopped and started": (
        "Machine,Time Stopped,Time Started,Date",
        "P1,14:00,15:30,2025-03-14",
        {"end": "Time Started", "duration": None},
    ),
    "stop before start": ("Machine,Start,Stop", "P1,14/03/2025 15:30,14/03/2025 14:00", {"start": "Stop"}),
    "squashed": ("machineid,starttime,endtime", "P1,2025-03-14 14:00,2025-03-14 15:30", {"end": "endtime"}),
    "unknown words": (
        "Machine,Alku,Loppu",
        "P1,2025-03-14 14:00,2025-03-14 15:30",
        {"start": "Alku", "end": "Loppu"},
    ),
    "serials": ("Machine,Start,End", "P1,45730.583333,45730.645833", {"start": "Start"}),
    "an end and a duration": (
        "Machine,Finished,Duration",
        "P1,2025-03-14 15:30,1:30",
        {"start": None, "end": "Finished"},
    ),
}


@pytest.mark.parametrize("export", EXPORTS)
@pytest.mark.slow
def test_exports_are_understood(export):
    header, row, roles = EXPORTS[export]
    run = Run(f"{header}\n{row}\n")
    assert {role: run.guessed.get(f"columns.{role}") for role in roles} == roles
    event = run.events.iloc[0]
    assert (event["asset"], event["kind"], event["downtime_hours"], run.verdicts) == (
        "P1",
        "failure",
        1.5,
        ["used"],
    )
    assert run.spans[0][0] in ("2025-03-14 14:00", "2025-03-14 00:00")


@pytest.mark.parametrize(
    ("log", "setting"),
    [
        ("Machine,Date,Start,End\nA,2025-03-14,early,14:00", "<time>"),
        ("Machine,Date,Down (min)\nA,2025-03-14,12:30", "mm:ss"),
        ("Machine;Date;Minutes\nA;2025-03-14;1.250", "decimal"),
        ("Machine,Date\nA,14/03/2025\nA,03/15/2025", "date_order"),
        ("Machine,Date\nA,25/03/02\nA,25/03/28", '"ymd"'),
        (
            "Machine,Date,Start,End\n" + "".join(f"A,2025-03-1{day},15:00,14:00\n" for day in range(4)),
            "start and end",
        ),
    ],
)
def test_where_no_reading_is_better_the_run_stops_and_names_the_setting(log, setting):
    with pytest.raises(UndecidedError, match=setting):
        Run(log)


@pytest.mark.slow
def test_durations_settle_the_date_order_and_clocks_settle_the_unit():
    run = Run("Machine,Start,End,Hours\nA,04/03/2025 22:00,05/03/2025 02:00,4")
    assert run.spans == [("2025-03-04 22:00", "2025-03-05 02:00")]
    run = Run("Machine,Start,End,Duration\nA,2025-03-04 22:00,2025-03-04 23:00,60\nA,2025-03-05 22:00,,30")
    assert list(run.events["downtime_hours"]) == [1, 0.5]
    rows = "".join(f"A;2025-03-{day} 08:00;2025-03-{day} 09:00;60\n" for day in range(10, 30))
    run = Run(f"Machine;Start;End;Minutes\n{rows}A;2025-03-01 00:00;2025-03-02 00:00;1.440")
    assert (run.guessed["decimal"], set(run.verdicts)) == (",", {"used"})


def test_minutes_and_seconds_where_the_header_says_so():
    assert Run("Machine,Date,Downtime (mm:ss)\nA,2025-03-14,45:00").events["downtime_hours"][0] == 0.75


def test_a_date_order_that_the_file_belies_is_refused():
    with pytest.raises(InputError, match='date_order is "dmy", but its dates are month-first'):
        Run("Machine,Date\nA,03/14/2025\nA,03/15/2025", source='date_order = "dmy"')


def test_settings_win_and_a_list_joins_columns():
    log = "Line,Machine,Fault,Date\n1,Filler,jam,2025-03-14\n2,Filler,jam,2025-03-14"
    assert Run(log + "\n2,Capper,jam,2025-03-15\n1,Capper,jam,2025-03-15").events["asset"].nunique() == 4
    run = Run(log, source='columns = { asset = ["line", "Machine"], mode = [] }')
    assert sorted(run.events["asset"] + run.events["mode"]) == ["1 Filler", "2 Filler"]
    with pytest.raises(InputError, match=r'no column "Machin".*columns.asset.\nDid you mean "Machine"'):
        Run(log, source='columns.asset = "Machin"')


def test_a_column_with_gaps_gives_way_to_a_full_one():
    run = Run("Equipment,Functional Loc.,Date\n1001,PL-A,2025-03-14\n,PL-B,2025-03-15")
    assert list(run.events["asset"]) == ["PL-A", "PL-B"]


def test_a_row_counter_or_a_production_order_is_no_id():
    assert "columns.id" not in Run("Order,Machine,Date\n70551,A,2025-03-14\n70551,A,2025-03-15").guessed
    assert "columns.id" not in Run("ID,Machine,Date\n1,A,2025-03-14\n2,A,2025-03-15").guessed


@pytest.mark.parametrize(
    ("header", "code", "kind"),
    [
        ("Work Type", "PM", "planned"),
        ("Work Type", "PM-REPL", "planned"),
        ("Work Type", "Unplanned maintenance", "failure"),
        ("Work Type", "Planned repair", "planned"),
        ("Work Type", "Preventive replacement", "replacement"),
        ("Work Type", "No orders", "idle"),
        ("Tipo", "No planificado", "failure"),
        ("Jenis", "Tidak terencana", "failure"),
        ("Art", "Wartung", "planned"),
        ("Preventive", "TRUE", "planned"),
        ("Preventive", "FALSE", "failure"),
        ("Ausfall", "X", "failure"),
        ("Breakdown", "No", "work"),
    ],
)
@pytest.mark.slow
def test_kinds_from_their_words(header, code, kind):
    run = Run(f"Machine,Date,{header}\nA,2025-03-14,{code}")
    assert (run.guessed["columns.kind"], run.events["kind"][0], run.verdicts) == (header, kind, ["used"])


def test_a_category_that_says_normal_leaves_no_row_out():
    run = Run("Machine,Date,Climate category\nA,2025-03-14,normal\nA,2025-03-15,cold")
    assert run.verdicts == ["used", "used"]


def test_listed_codes_win_and_unknown_ones_are_flagged_failures():
    log = "Machine,Date,Work Type\nA,2025-03-14,pm\nA,2025-03-15,Z9\nA,2025-03-16,ok\nA,2025-03-17,10"
    run = Run(log, source='kinds = { replacement = ["PM"], idle = [10] }')
    assert list(run.events["kind"]) == ["replacement", "failure", "idle"]
    assert run.verdicts == ["used", "used:unknown_kind", "excluded:ignored_kind", "used"]
