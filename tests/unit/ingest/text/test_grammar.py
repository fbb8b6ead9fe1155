"""What a description says, in each language. Every sentence is made up."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wearout.transforms.ingest.text import tokens
from wearout.transforms.ingest.text.grammar.language import language_codes, load_language
from wearout.transforms.ingest.text.grammar.lexicon import OwnWords
from wearout.transforms.ingest.text.grammar.reader import describe
from wearout.transforms.ingest.values.shapes import to_cells


def read(texts, languages=("en",)):
    """Each text as "part|position|symptom|action"."""
    found = describe(tokens.tokenize(to_cells(texts), keeps_codes=False), languages, OwnWords())
    columns = (each.names() for each in (found.part, found.position, found.symptom, found.action))
    return ["|".join(row) for row in zip(*columns, strict=True)]


def cases(table):
    return [tuple(cell.strip() for cell in line.split("=>")) for line in table.strip().splitlines()]


CHANGEOUTS = """
    EX12 c/o L.H. swing box => slew gearbox|left||replace
    Swap right-hand engine at 19200 hrs => engine|right||replace
    RHS final drive noisy - changed out => final drive|right|noise|replace
    travel gearbox LH, renew => final drive|left||replace
    renew CYLINDER, BOOM (left) => cylinder|left||replace
    renew cylinder boom left => boom cylinder|left||replace
    replace hydraulic bucket ram => bucket cylinder|||replace
    replace bucket hydraulic ram => bucket cylinder|||replace
    exchange main hyd pump #2 => main pump|2||replace
    fit new autolube pump => grease pump|||replace
    L/H & R/H track chains replaced => track|both||replace
    replace engine due to bearing failure => engine||fault|replace
    engine replaced, hoses checked => engine|||replace
    replace chilled water pump 3 => chilled water pump|3||replace
"""
SMALLER_JOBS = """
    renew R/H engine fuel filter => filter|right||replace
    replace engine hose => hose|||replace
    swap L/H engine starter motor => starter|left||replace
    replace hose - engine => hose|||replace
    replace seal on slew gearbox => seal|||replace
    replace o-ring tilt cylinder => o-ring|||replace
    replace alternator LH engine => alternator|left||replace
    replace engine rear seal => seal|rear||replace
    change gearbox oil => oil|||replace
    change oil in final drive => oil|||replace
    replace boom and stick pins => pin|||replace
    replace pump & motor bearings => bearing|||replace
    engine hot, thermostat replaced => thermostat||overheating|replace
    leak on pump, replaced seal => seal||leak|replace
    replace engine widget => engine part|||replace
    replace widget on engine => engine part|||replace
    replace widget LH engine => engine part|left||replace
    engine stalls, replaced widget => engine part||stalling|replace
    replace pump kit => pump part|||replace
    change gearbox and final drive oils => oil|||replace
    replace engine controls => controls|||replace
    replace boom hydraulic cylinder => boom cylinder|||replace
    replace conveyor belt => belt|||replace
    replace wiper motor => wiper motor|||replace
"""
SYMPTOMS_AND_ACTIONS = """
    gearbox oil leak => gearbox||leak|
    water leaking at boiler feed pump => feed pump||leak|
    coolant leak => coolant||leak|
    faulty valve leaking => valve||leak|
    door won't close => door||not working|
    AHU 4 not running => air handler|4|not working|
    check and tighten coupling bolts => bolt|||adjust
    top up refrigerant => refrigerant|||service
    Grease motor bearings => bearing|||service
    vibration analysis of fan => fan|||inspect
    overhaul compressor => compressor|||repair
    replace wear plates => wear plate|||replace
    lock check valve => valve|||
    corridor lights out => light||not working|
    RR tire flat => tyre|right rear|holed|
    shift change => |||
"""
NEGATIONS = """
    pump checked, no leak found => pump|||inspect
    no oil leaks or cracks on gearbox => gearbox|||
    check for leaks at valve => valve|||inspect
    belt worn but not replaced => belt||worn|
    did not replace motor, cleaned only => motor|||service
    engine replacement cancelled => engine|||
    quote to replace transmission => transmission|||
    leak not found => |||
    no oil - replace pump => pump||not working|replace
    won't lift replace cylinder => cylinder||not working|replace
"""
POSITIONS = """
    No. 3 idler seized => idler|3|seized|
    replace tyre pos 05 => tyre|5||replace
    replace 3 rollers => roller|||replace
    replace rollers x 3 => roller|||replace
    pump 3 times tripped => pump||trip|
    replace belt 14/03 => belt|||replace
    LHF tyre worn => tyre|left front|worn|
    RH no2 track roller => track roller|right 2||
    chiller 2 compressor tripped => compressor|2|trip|
    motor NDE bearing => bearing|non-drive end||
    bottom hose burst => hose|lower|blown|
    top up oil => oil|||service
"""
SPELLING = """
    repalced adaptor pins => pin|||replace
    replce hydrualic cylnder => hydraulic cylinder|||replace
    compresor leakking => compressor||leak|
    fuelpump siezed => fuel pump||seized|
    batteries flat => battery||discharged|
    alternator charging => alternator|||
    filler loose => ||loose|
"""
GERMAN = """
    Hydraulikpumpe links getauscht => Hydraulikpumpe|left||replace
    Pumpenlagerschaden => Lager||Schaden|
    Dichtung an der Kühlmittelpumpe erneuert => Dichtung|||replace
    Motorölwechsel => Öl|||replace
    Oelfilter gewechselt => Filter|||replace
    Getriebe undicht, Simmerring ersetzt => Dichtung||Leckage|replace
    Motor läuft nicht => Motor||ohne Funktion|
    Ventil geprüft, keine Leckage => Ventil|||inspect
    Riemen nicht getauscht, nur nachgespannt => Riemen|||adjust
    Lüftermotor Nr. 2 überhitzt => Lüftermotor|2|Überhitzung|
    Getriebeglocke getauscht => Teil von Getriebe|||replace
    Leimwalze verschlissen => Rolle||Verschleiß|
    Werkzeugwechsel => |||
"""
SPANISH = """
    Se cambió el motor izquierdo => motor|left||replace
    cambio de filtro de aceite del motor => filtro|||replace
    Cambio de aceite del reductor => aceite|||replace
    fuga de aceite en bomba hidráulica => bomba hidráulica||fuga|
    reemplazo de cilindro hidráulico de la pluma => cilindro de pluma|||replace
    mangueras rotas => manguera||rotura|
    se revisa válvula, no presenta fuga => válvula|||inspect
    no se cambió la correa => correa|||
    la puerta no cierra => puerta||no funciona|
    cambio de campana del motor => pieza de motor|||replace
    alineación de bomba nº 2 => bomba|2||adjust
    cambio de turno => |||
"""
PORTUGUESE = """
    Substituído redutor de giro direito => redutor de giro|right||replace
    troca do rolamento do motor => rolamento|||replace
    vazamento de óleo no cilindro hidráulico => cilindro hidráulico||vazamento|
    pneus dianteiros gastos => pneu|front|desgaste|
    verificada a bomba de água, sem vazamento => bomba de água|||inspect
    correia não foi trocada => correia|||
    portão não abre => porta||não funciona|
    limpeza dos painéis => painel|||service
    troca da carenagem da esteira => proteção|||replace
    troca de volante do motor => peça de motor|||replace
"""
INDONESIAN = """
    ganti pompa hidrolik kiri => pompa hidrolik|left||replace
    ganti bearing motor conveyor => bearing|||replace
    ganti laher motor => bearing|||replace
    ganti oil filter engine => filter|||replace
    ganti oli gearbox => oli|||replace
    penggantian fuel pump => pompa bahan bakar|||replace
    selangnya bocor => selang||bocor|
    cek pipa, tidak ada kebocoran => pipa|||inspect
    rantai belum diganti => rantai|||
    kipas no 2 tidak berputar => kipas|2|tidak berfungsi|
    ban belakang kanan kempes => ban|right rear|kempes|
"""
BY_LANGUAGE = {
    "en": [
        each
        for table in (CHANGEOUTS, SMALLER_JOBS, SYMPTOMS_AND_ACTIONS, NEGATIONS, POSITIONS, SPELLING)
        for each in cases(table)
    ],
    "de": cases(GERMAN),
    "es": cases(SPANISH),
    "pt": cases(PORTUGUESE),
    "id": cases(INDONESIAN),
}


@pytest.mark.parametrize("language", BY_LANGUAGE)
def test_sentences(language):
    texts = [text for text, _ in BY_LANGUAGE[language]]
    assert dict(zip(texts, read(texts, [language]), strict=True)) == dict(BY_LANGUAGE[language])


def test_each_row_is_read_in_its_own_language_and_word_order():
    texts = [
        "Kette links gerissen",
        "replace pump motor",
        "cambio de motor de la bomba",
        "chain links broken",
    ]
    assert read(texts, language_codes()) == [
        "Kette|left|Bruch|",
        "pump motor|||replace",
        "motor de bomba|||replace",
        "linkage||broken|",
    ]


WORDS = [word for table in BY_LANGUAGE.values() for text, _ in table for word in text.split()]
rough_texts = st.lists(st.sampled_from([*WORDS, *"-./,#1", "\u2013", "é", "漢"]), max_size=5).flatmap(
    lambda words: st.sampled_from(["", " "]).map(lambda gap: gap.join(words))
)


@settings(max_examples=30)
@given(st.lists(rough_texts, max_size=6))
def test_no_row_changes_how_another_is_read(texts):
    assert read(texts, language_codes()) == [read([text], language_codes())[0] for text in texts]


def test_batches_do_not_change_the_reading(monkeypatch):
    texts, expected = zip(*BY_LANGUAGE["en"], strict=True)
    monkeypatch.setattr(tokens, "_BATCH_ROWS", 7)
    assert read(list(texts)) == list(expected)


@pytest.mark.parametrize("code", language_codes())
def test_every_listed_word_gives_the_name_that_it_is_listed_under(code):
    language = load_language(code)
    for column, groups in ((0, language.parts), (2, language.symptoms), (3, {"": language.actions})):
        listed = {text: name for rules in groups.values() for name, texts in rules.items() for text in texts}
        assert {
            text: row.split("|")[column] for text, row in zip(listed, read(list(listed), [code]), strict=True)
        } == listed
    parts = {name for rules in language.parts.values() for name in rules}
    assert set(language.qualified) <= parts
    assert set(language.weak_qualifiers) <= set(language.qualifiers)
