"""The words of column headers, and what each stands for. Case, accents, spaces and punctuation never matter."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

# To the left the notions, to the right the words that bring them. A word may be written apart: `on blocks`, `A/C`.
_WORDS = {
    "": """of the at for and or der des de del du di la le da do van info details public current value attributes
        properties record item row leg movement mvt mvmt identification default track flifo fids aodb main primary
        display generic all en transport ops best operation provisional which""",
    "flight": """flight flights flt flts fl flug vol vuelo volo voo vlucht flyg fly lento lot rejs let ucus sefer jarat
        zbor penerbangan chuyenbay рейс рейса πτηση 航班 班機 班次 便 항공편 운항편""",
    "flight number": "fltn flno fno fnr fn flnr flightnumber 便名 편명",
    "number": "number numbers no nos nr num nbr nummer numero numer numarasi cislo n номер 号 號 編號 编号 番号 번호",
    "code": "code codes cd designator designators codigo codice kod kodu sigla prefix 代码",
    "iata": "iata",
    "icao": "icao oaci",
    "callsign": "callsign ident rufzeichen arcid acid",
    "id": "id key identifier",
    "name": "name nom nombre desc description text txt label message msg english",
    "airline": """airline airlines carrier al aln operator company compagnie compania aerolinea compagnia companhia
        empresa empresaaerea oper
        fluggesellschaft maatschappij havayolu авиакомпания 航空公司 航空会社 항공사""",
    "suffix": "suffix operationalsuffix",
    "arrival": """arrival arrivals arr arriv arrive arrives arriving arvl inbound inb incoming in ankunft
        ankunfte arrivee saapuva saapuvat
        arrivees llegada llegadas arrivo arrivi chegada chegadas aankomst ankomst saapuminen przylot prilet varis gelis
        прилет прилета прибытие прибытия 到达 抵達 到達 抵达 到港 进港 到着 도착""",
    "departure": """departure departures dep dept departing depart departs outbound outb outgoing out abflug abfluge
        salida salidas partenza partenze partida partidas vertrek avgang afgang lahto odlot odlet kalkis gidis вылет
        lahteva lahtevat
        вылета отправление 出发 出發 起飞 離港 离港 出港 出発 출발""",
    "arrival departure": "ad adi adid aord io ls",
    "direction": "direction dir bound richtung sens sentido richting yon 方向",
    "scheduled": """scheduled schedule sched schd sch sche skd sked crs sto sdt soll plantijd timetable programme
        timetabled published
        programmee programada programado programmato programmata gepland geplande planerad planlagt planlanan planowany
        planowa prog
        geplant geplante planmassig расписание расписанию плановое 计划 計劃 表定 原定 定刻 예정 계획""",
    "scheduled arrival": "sta stoa",
    "scheduled departure": "std stod",
    "scheduled arrival departure": "stad",
    "scheduled arrival block": "sibt",
    "scheduled departure block": "sobt",
    "planned": "planned plan originaltime prevu prevue prevista previsto 予定",
    "estimated": """estimated estimate est estim expected exp eto revised new latest erwartet erwartete voraussichtlich
        esti estime estimee estimada estimado stimato stimata verwacht verwachte beraknad forventet arvioitu tahmini
        amended retimed besttime bestknown lastknown latestknown livetime
        ожидаемое расчетное 预计 預計 変更 변경 예상""",
    "estimated arrival": "eta etoa",
    "estimated departure": "etd",
    "estimated arrival block": "eibt",
    "estimated departure block": "eobt",
    "estimated arrival runway": "eldt",
    "predicted": "predicted probable forecast prognose tibt delayedto delayeduntil changedtime",
    "actual": """actual act ato real reel reelle ist tatsachlich tatsachliche effettivo effettiva efectiva werkelijk
        werkelijke faktisk gercek gerceklesen rzeczywisty фактическое факт 实际 實際 実績 실제""",
    "actual arrival": "ata atoa arrived",
    "actual departure": "atd departed",
    "actual arrival block": "aibt atib",
    "actual departure block": "aobt",
    "actual arrival runway": "aldt",
    "actual departure runway": "atot",
    "block": "chocks chock chocked chox calzos",
    "arrival block": """onblock onblocks inblock inblocks blockon blocksin blockin blockson onb onbl ibt gatein atgate
        ingate onstand onbay inblk onblk blkon blkin onpos onposition docked""",
    # A moment or a duration, which only the cells can tell.
    "span": "block blocks blk bloc",
    "departure block": "offblock offblocks blockoff blocksoff blockout ofb ofbl obt gateout pushback offblk",
    "runway": "runway rwy wheels",
    "arrival runway": "touchdown tdn landed landing ldg landung gelandet atterrissage aterrizaje atterraggio",
    "departure runway": "takeoff airborne",
    "on": "on",
    "departure off": "off",
    "time": """time times tm zeit uhrzeit heure horaire hora horario ora orario tijd tid aika saat saati godzina czas
        due operatingtimes cas время 时间 時間 時刻 时刻 시간 시각""",
    "date time": "datetime timestamp dt dttm ts iso epoch unix",
    "date": "date dof datum fecha data dato tarih paiva дата 日期 日付 일자 날짜",
    "year": "year yy yr yyyy jahr annee ano anno jaar rok yil год 年 년",
    "month": "month mm mon mth monat mois mes mese maand miesiac месяц 月 월",
    "day": "day dd dayofmonth tag jour dia giorno dag dzien gun день 日 일",
    "utc": "utc gmt z zulu",
    "local": "local lt loc l lcl lokal locale",
    "zone": "timezone tz",
    "delay": "delay delayed verspatung retard retraso",
    "days_later": "daychange dayoffset daysoffset dayshift datevariation dateoffset nextday plusdays overnight",
    "else hour": "hour hr hh stunde",
    "minutes": "minutes minute min mins mi",
    "status": """status stat sts state states statut etat estado estatus situacion situacao stato stan durum tila
        статус 状态 狀態 状況 현황 상태""",
    "remark": """remark remarks rmk rmks comment comments note notes bemerkung bemerkungen hinweis remarque
        observaciones observacoes opmerking uwagi примечание 备注 備註 備考 비고""",
    "first": "first 1st erstes premier primera",
    "last": "last final letztes dernier ultima",
    "first bags": "fbg fbag",
    "last bags": "lbg lbag",
    "cancelled": """cancelled canceled cancel cancellation canc cncl cnl cxl canx annule annulliert storniert
        cxld cnld gestrichen cancelado cancellato geannuleerd deleted 取消""",
    "cnx": "cnx",  # cancelled, or connecting
    "reason": "reason",
    "diverted": "diverted divert diversion",
    "flag": "is flag flg ind indicator yn only",
    "stand": "stand stands",
    "bay": """bay parking park position pos ramp spot standplatz parkposition poste puesto piazzola opstelplaats стоянка
        机位 停机位 機位 停機位 スポット 주기장""",
    "gate": "gate gates flugsteig porte puerta portao 登机口 閘口 게이트 탑승구",
    "terminal": "terminal term trm tml terminale aerogare терминал 航站楼 航廈 客運大樓 ターミナル 터미널",
    "bags": "bags bsm bsms holdbags bagitems luggageitems gepackstucke koffer koffers maletas valises bagagli malas",
    "baggage": """bag baggage luggage gepack bagage bagages equipaje equipajes bagagem bagaj bagaz багаж
        行李 手荷物 수하물""",
    "pieces": "pieces piece pcs stuck 件数",
    "passengers": """passengers passenger pax psgr psgrs pob tob paxe travellers travelers guests souls deplaned
        headcount persons passagier
        passagiere fluggaste passagers pasajeros passeggeri
        passageiros passagiers passagerare passasjerer passagerer matkustajat yolcu pasazerowie пассажиры пассажиров
        旅客 乘客 승객 여객""",
    "passengers flag": "passengerflight paxflight",
    "count": """count counts cnt qty quantity total totals tot ttl sum onboard aboard checked loaded anzahl zahl gesamt
        load unloaded carried flown
        aantal antal nb cantidad totale sayisi количество 数 數 人数 人數 数量 수""",
    "transfer passengers": "onwardpax onwardpassengers",
    "transfer": """transfer transfers transferring trf tfr xfer xfr trans connecting connection connections conn conx
        tran transferout onwardconnections trsf trfr tsf tf connex umsteiger transferts correspondance correspondances
        conexion 中转 轉機 환승""",
    "transit": "transit through thru transito",
    "terminating": "terminating od",
    "terminating bags": "reclaimbags toreclaim",
    "alighting": "disembarking deplaning",
    "alighting passengers": "paxoff passengersoff",
    "direct": "direct",
    "booked": "booked bkd bookings gebucht seatssold soldseats seatsoccupied occupiedseats",
    "aircraft": """aircraft ac acft equipment equip eqp eqpt plane airplane flugzeug avion appareil aeronave aeromobile
        vliegtuig equipamento 机型 機型 機種 기종""",
    "type": "type typ tipo kind category cat nature sector traffic mode art model modelo sub subtype qualifier",
    "registration": "registration reg regn rego tail kennzeichen immatriculation matricula",
    "international": "international intl int customs nonschengen internacional",
    "domestic": "domestic dom",
    "schengen": "schengen",
    "origin": """origin from orig org ori adep laststation previousstation von herkunft provenance origen procedencia
        laststn prevstn prevstation lastport lastairport prevairport previousairport prevport previousport comingfrom
        origine provenienza origem herkomst откуда 始发地 始发站 出发地 出發地 来自 來自 出発地 출발지""",
    "destination": """destination destinations dest dst to ades nach ziel destino destinazione bestemming куда 目的地
        도착지 목적지 行先""",
    "airport": """airport apt port station stn flughafen aeroport aeropuerto aeroporto luchthaven 机场 機場 空港 공항
        airportfacility""",
    "city": "city stadt ville ciudad",
    "route": "route routing portofcall",
    "service": "service svc stc",
    "cargo": """cargo cgo frt freight freighter fracht frachter vracht fret carga carguero merci ferry positioning 货机
        nonpax nonpassenger emptyleg mailflight""",
    "cargo train": "train rail surface isbus iscoach busservice groundtransport",
    "operating": "operating operated op master prime mainflight codeshareof",
    "by": "by as",
    "codeshare": "codeshare codeshares codeshared cs marketing mkt slave",
    "belt": """carousel carousels carrousel belt belts reclaim claim claimunit band tapis cinta nastro esteira лента
        转盘 轉盤 수취대""",
    "infeed": "infeed",
    "not_before": "notbefore",
    "haul": "haul",
    "aisle": "aisle aisles",
    "counter": "counter checkin",
    "containers": "containers container uld ulds",
    "offloaded": "offloaded",  # at the end of the flight, or before it left
    "else blank": "blank",
    "else percent": "% pct percent percentage",
    "else changed": "update updated modified changed change",
    # What makes a column something else: `Max pax`, `Bag weight`, `Previous stand`.
    "else": """max maximum capacity seats seat weight kg kgs lbs factor avg average elapsed duration dur
        limit config lf airtime taxi turnaround diff difference variance deviation created
        sent received generated fetched scraped url link logo image color colour previous prev
        prior old original next linked onward boarding open opens close closes closing closed infant infants inf
        child children adult adults crew business economy wheelchair prm mishandled missing lost rush oversize
        country region lat lon latitude longitude altitude speed distance week weekday dow quarter season offset
        version uuid weather fuel mail price fare booking pnr hall pier concourse exit door doors via stops agent
        numberofflights handler target calculated group div""",
}
_NOTIONS: dict[str, frozenset[str]] = {}
_WORD = re.compile(r"[^\W_]+|%")
_BOUNDARY = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=[A-Za-z])(?=[0-9])")
_SHORT_PIECES = frozenset(
    ("no", "nr", "id", "ac", "dt", "of", "is", "on", "in", "cd", "tm", "fl", "de", "od", "to", "by", "as")
)
_LONGEST_PHRASE = 4
_LONGEST_WORD = 40


class Notions(NamedTuple):
    known: frozenset[str]
    unknown: frozenset[str]
    """The words that we do not have."""


@lru_cache(maxsize=4096)
def spelling_of(text: str) -> str:
    """A key that is equal for all spellings of one header or word."""
    return "".join(words_of(text))


def words_of(text: str) -> list[str]:
    if text.isascii():
        return _WORD.findall(text.lower())
    letters = unicodedata.normalize("NFKD", text).casefold().replace("\N{LATIN SMALL LETTER DOTLESS I}", "i")
    return _WORD.findall("".join(letter for letter in letters if not unicodedata.combining(letter)))


def words_in_header(text: str) -> list[str]:
    return words_of(_BOUNDARY.sub(" ", text))


@lru_cache(maxsize=4096)
def notions_of(text: str) -> Notions:
    """`ActPaxCount`, `act_pax_count` and `ACTPAXCOUNT` all give actual, passengers and count."""
    words = words_in_header(text)
    known: set[str] = set()
    unknown = set()
    while words:
        length = next((n for n in range(_LONGEST_PHRASE, 1, -1) if "".join(words[:n]) in _NOTIONS), 1)
        word, words = "".join(words[:length]), words[length:]
        if pieces := _pieces(word):
            known.update(*map(_NOTIONS.__getitem__, pieces))
        else:
            unknown.add(word)
    return Notions(frozenset(known), frozenset(unknown))


@lru_cache(maxsize=4096)
def _pieces(word: str) -> tuple[str, ...]:
    """The known words that make up all of a compound, such as `Ankunftszeit` or `预计到达时间`."""
    if word in _NOTIONS:
        return (word,)
    for cut in range(len(word) - 1 if len(word) <= _LONGEST_WORD else 0, 0, -1):
        head, tail = word[:cut], word[cut:]
        if head in _NOTIONS and _stands_in_compounds(head):
            for rest in (_pieces(tail), _pieces(tail[1:]) if tail[0] == "s" else ()):
                if rest and _stands_in_compounds(rest[0]):
                    return (head, *rest)
    return ()


def _stands_in_compounds(word: str) -> bool:
    return len(word) > 2 or word in _SHORT_PIECES or not word.isascii()


_NOTIONS.update(
    (spelling_of(word), frozenset(notions.split())) for notions, words in _WORDS.items() for word in words.split()
)
