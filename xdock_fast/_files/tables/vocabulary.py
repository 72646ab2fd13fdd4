"""This module holds the English and Spanish words that tables use, best match first, as `plain` writes them."""

import re
from functools import lru_cache

from ..._common.text import plain, words

BRACKETS = re.compile(r"[(\[{](.*?)[)\]}]")
_TRUCK = "truck|trailer|container|vehicle|camion|contenedor|vehiculo|remolque|job|trabajo"


def _numbered(nouns: str) -> str:
    """Return the ways to head a column of these things' ids."""
    forms = (
        "{} id",
        "id {}",
        "{} no",
        "{} nr",
        "{} number",
        "{} ref",
        "no {}",
        "n {}",
        "num {}",
        "numero {}",
        "{}",
        "{} code",
    )
    return "|".join(form.format(noun) for noun in nouns.split("|") for form in forms)


def _plural(noun: str) -> str:
    is_spanish = noun[-1] in "nr" and noun not in ("trailer", "container")
    return f"{noun}es" if is_spanish else f"{noun}s"


def _sided(sides: str, *, plural: bool = False) -> str:
    """Return the ways to head a column of one side's trucks."""
    nouns = [_plural(noun) if plural else noun for noun in [*_TRUCK.split("|"), "id"]]
    forms = [form for side in sides.split("|") for noun in nouns for form in (f"{side} {noun}", f"{noun} {side}")]
    return "|".join([*forms, *(f"{form} id" for form in forms)])


def _timed(events: str) -> str:
    return "|".join(form.format(event) for event in events.split("|") for form in ("{}", "{} time"))


def _actual(events: str) -> str:
    forms = ("actual {}", "actual {} time", "{} actual", "{} time actual", "real {}", "{} real", "hora {} real")
    return "|".join(form.format(event) for event in events.split("|") for form in forms)


_NAMES = {
    "id": f"id|{_numbered('appointment|cita|' + _TRUCK + '|load|booking|shipment')}|identificador|reference|"
    "referencia|ref|"
    "matricula|placa|placas|plate|license plate|codigo|folio|name|nombre",
    "direction": "direction|direccion|sentido|side|lado|in out|inbound outbound|entrada salida|i o|e s|dir|flow|flujo|"
    "operation|operacion|movement|movimiento|tipo operacion|tipo movimiento|type|tipo|appointment type|load type|"
    "activity",
    "arrival": "arrival|arrival time|release|release time|eta|llegada|hora llegada|fecha y hora llegada|"
    "fecha hora llegada|"
    "arrives|arrive|estimated arrival|expected arrival|scheduled arrival|planned arrival|llegada prevista|"
    "llegada estimada|"
    "arribo|hora arribo|earliest start|earliest|ready|ready time|available|disponible|hora entrada|entrada|"
    "appointment time|hora cita|time in",
    "duration": "duration|duracion|handling time|processing time|service time|work time|tiempo proceso|tiempo servicio|"
    "tiempo operacion|tiempo manejo|tiempo maniobra|tiempo manipulacion|estimated duration|duracion estimada|handling|"
    "unload time|unloading time|load time|loading time|tiempo descarga|tiempo carga|dur|minutes|minutos|mins|tiempo",
    "due": "due|due time|due by|due at|deadline|cutoff|cutoff time|hora limite|limite|vencimiento|vence|plazo|"
    "departure|"
    "departure time|scheduled departure|planned departure|etd|departs|salida|hora salida|fecha y hora salida|"
    "fecha hora salida|salida prevista|entrega|hora entrega|finish by|complete by|time out|due window",
    "due_from": "due from|due window start|due window from|vence desde|limite desde",
    "sources": "sources|source ids|origenes|fuentes|predecessors|predecesores|depends on|depende|fed by|links|enlaces|"
    f"{_sided('source|inbound|origen|entrada', plural=True)}|inbounds|entradas|source|fuente|from|origin|origins|"
    "origen|procedencia",
    "feeds": "feeds|alimenta|alimenta a|successors|sucesores|targets|destinations|destinos|goes to|"
    f"{_sided('destination|outbound|destino|salida', plural=True)}|outbounds|salidas|destination|destino|to",
    "earliness_cost": "earliness cost|early cost|earliness penalty|early penalty|cost early|earliness|coste adelanto|"
    "costo adelanto|coste anticipacion|costo anticipacion|penalizacion adelanto",
    "tardiness_cost": "tardiness cost|late cost|lateness cost|tardiness penalty|late penalty|cost late|tardiness|"
    "delay cost|"
    "coste retraso|costo retraso|coste tardanza|costo tardanza|costo atraso|penalizacion retraso",
    "miss_cost": "miss cost|miss penalty|missed departure cost|coste salida perdida|costo salida perdida",
    "actual_arrival": f"{_actual('arrival|llegada|entrada')}|arrived|arrived at|ata|"
    f"hora real llegada|actual time arrival|{_timed('check in|checked in|gate in|gated in')}",
    "actual_start": f"{_actual('start|inicio')}|started|started at|"
    f"{_timed('unloading start|unload start|loading start|load start|start unloading|start loading|work start')}|"
    "unloading started|loading started|inicio descarga|inicio carga|hora inicio descarga|hora inicio carga",
    "actual_end": f"{_actual('end|finish|completion|fin')}|finished|finished at|ended|ended at|completed|completed at|"
    f"{_timed('unloading end|unload end|loading end|load end|end unloading|end loading|work end')}|"
    "unloading finished|loading finished|fin descarga|fin carga|hora fin descarga|hora fin carga|terminado|"
    f"{_actual('departure|salida')}|departed|departed at|atd|{_timed('check out|checked out|gate out')}",
    "actual_arrival_date": "actual arrival date|check in date|gate in date|fecha llegada real|fecha real llegada",
    "actual_start_date": "actual start date|fecha inicio real|fecha real inicio",
    "actual_end_date": "actual end date|actual finish date|actual departure date|fecha fin real|fecha salida real",
    "status": "status|estado|estatus|state|appointment status|estado cita|situacion",
    "cancelled": "cancelled|canceled|cancelado|cancelada|anulado|no show|is cancelled|is canceled|cancelled at|"
    "canceled at|cancelled on|canceled on|cancellation date|cancellation time|fecha cancelacion",
    "door": "door|dock door|door no|door number|dock|dock no|dock number|bay|puerta|anden|muelle",
    "date": "date|fecha|appointment date|fecha cita|day|dia",
    "arrival_date": "arrival date|eta date|release date|fecha llegada|fecha entrada",
    "due_date": "due date|departure date|fecha limite|fecha salida|fecha entrega|fecha vencimiento",
    "slot": "slot|time slot|timeslot|window|time window|appointment window|appointment slot|franja|"
    "franja horaria|ventana",
    "slot_start": "slot start|slot from|slot begin|slot start time|window start|window from|appointment start|"
    "booking start|scheduled start|planned start|start|start time|time from|inicio franja|inicio cita|inicio|"
    "hora inicio",
    "slot_end": "slot end|slot to|slot until|slot end time|window end|window to|appointment end|booking end|"
    "scheduled end|planned end|end|end time|time to|fin franja|fin cita|fin|hora fin",
    "last_call": "latest departure|latest departure time|latest finish|latest end|latest completion|latest|last call|"
    "hard deadline|must leave by|no later than|salida maxima|ultima salida|hora maxima",
    # A pallet or shipment table.
    "inbound": f"{_sided('inbound|entrada|source|origen|in|from')}|inbound appointment|inbound load|inbound|entrada|"
    "source|origen|origin|from|in",
    "outbound": f"{_sided('outbound|salida|destination|destino|out|to')}|outbound appointment|outbound load|outbound|"
    "salida|destination|destino|target|to|out",
    # A work list.
    "team": "team|equipo|cuadrilla|crew",
    "start": "start|start time|inicio|hora inicio",
    "end": "end|end time|fin|hora fin",
    "teams_hired": "teams hired",
    "staffing": "staffing",
    "settings": "settings",
    "rank": "order",
    "not_before": "not before",
}
_SIDES = {
    "inbound": "in|inbound|inbounds|incoming|i|ib|unload|unloading|receiving|receive|receipt|arrival|arrivals|"
    "breakdown|"
    "entrada|entradas|entrante|entrantes|e|descarga|descargas|descargar|recepcion|recibo|llegada|llegadas|ingreso",
    "outbound": "out|outbound|outbounds|outgoing|o|ob|load|loading|shipping|ship|dispatch|departure|departures|buildup|"
    "salida|salidas|saliente|salientes|s|carga|cargas|cargar|expedicion|embarque|embarques|envio|despacho",
}
_FREIGHT = ("load", "ship", "carga", "cargas", "envio", "embarque", "embarques")
_UNITS = {
    60.0: ("h", "hr", "hrs", "hour", "hours", "hora", "horas"),
    1.0: ("m", "min", "mins", "minute", "minutes", "minuto", "minutos"),
    1 / 60: ("s", "sec", "secs", "second", "seconds", "seg", "segundo", "segundos", "mmss"),
}
MINUTES_PER_UNIT = {word: minutes for minutes, words in _UNITS.items() for word in words}
_GONE = re.compile(
    r"\b(cancel(l?ed|ad[oa]|l?ation|acion)?|cxl|no ?show|anulad[oa]|no (se )?present\w*|no (llego|asistio|vino)|"
    r"void(ed)?|deleted|rejected|declined|refused|denied|rechazad[oa]|denegad[oa]|eliminad[oa])\b"
)
# Beside such a word, one of these means that the truck may well come.
_REVERSED = re.compile(
    r"\b(not|never|sin|no (?=cancel|anul|rechaz)|un(?= )|withdrawn|revoked|reversed|undone|re ?(booked|instated|"
    r"scheduled)|"
    r"after|previously|requested|request|pending|retirada|revocada|reprogramad[oa]|solicitad[oa]|pendiente)\b"
)
_WORK = r"((un)?load(ing)? |(des)?carga )?"
# Each is a whole status, since "not completed" and "ready for loading" mean something else.
_PROGRESS = {
    "done": re.compile(
        _WORK + r"(completed?|done|finished|(termina|completa|finaliza)d[oa])|departed|unloaded|closed|"
        r"checked out|gated? out|descargad[oa]|cerrad[oa]|salio"
    ),
    "in progress": re.compile(
        _WORK + r"(in progress|in process|started|under ?way|en curso|en proceso|en progreso|iniciad[oa])|"
        r"(un)?loading|(des)?cargando|en (des)?carga"
    ),
    "arrived": re.compile(
        r"arrived|checked in|gated? in|on site|in yard|at (the )?(door|dock)|llego|llegad[oa]|en patio"
    ),
}
# An inbound truck with one of these may be on its way.
_DONE_IF_OUTBOUND = re.compile(r"loaded|shipped|dispatched|cargad[oa]|despachad[oa]")
_ORDINARY_STATUSES = (
    "ok|booked|confirmed|scheduled|planned|expected|open|active|new|approved|accepted|not started|in transit|"
    "en route|on time|late|delayed|pending|confirmado|confirmada|programado|programada|previsto|prevista|"
    "pendiente|activo"
)
# Headings that may name places as well as trucks, and those that list trucks of either side.
PLACE_HEADINGS = (
    *("source", "fuente", "from", "origin", "origins", "origen", "procedencia"),
    *("destination", "destinations", "destino", "destinos", "to"),
)
# Headings that may give the kind of freight as well as the direction.
KIND_HEADINGS = ("type", "tipo", "loadtype", "appointmenttype", "activity")
LINK_HEADINGS = ("links", "enlaces")
ACTUAL_COLUMNS = ("actual_arrival", "actual_start", "actual_end")
ACTUAL_DATE_COLUMNS = tuple(f"{column}_date" for column in ACTUAL_COLUMNS)


COLUMN_NAMES = {column: list(dict.fromkeys(map(plain, names.split("|")))) for column, names in _NAMES.items()}
_ACTUAL_NAMES = {name for column in ACTUAL_COLUMNS for name in COLUMN_NAMES[column]}
_SIDE_OF = {word: side for side, names in _SIDES.items() for word in names.split("|")}


@lru_cache(maxsize=4096)
def heading(text: str) -> tuple[str, float | None]:
    """Return a column's name without its unit, and the minutes in that unit if it has one."""
    bracketed = [word for inside in BRACKETS.findall(text) for word in [plain(inside), *words(inside)[-1:]]]
    if any(word in ("hhmm", "hmm", "hhmmss", "hmmss") for word in bracketed):
        bracketed = []
    parts = words(BRACKETS.sub(" ", text))
    if {"actual", "real"} & set(bracketed) and (name := plain(" ".join(["actual", *parts]))) in _ACTUAL_NAMES:
        return name, None
    if len(parts) > 1 and parts[-1] in MINUTES_PER_UNIT and parts[-1] not in ("s", "hora"):
        bracketed.append(parts.pop())
        parts = parts[:-1] if parts[-1] in ("in", "en") else parts
    units = (MINUTES_PER_UNIT[word] for word in bracketed if word in MINUTES_PER_UNIT)
    return plain(" ".join(parts)), next(units, None)


def spaced(text: str) -> str:
    """Return the text with spaces between words that are joined as in inboundList."""
    return re.sub(r"(?<=[a-z])(?=[A-Z\d])", " ", text)


@lru_cache(maxsize=4096)
def side_named(text: str) -> str | None:
    """Return the one side that a cell or a sheet's name speaks of."""
    parts = [word for word in words(spaced(text)) if len(word) > 2 and word in _SIDE_OF]
    sides = {_SIDE_OF[word] for word in [word for word in parts if word not in _FREIGHT] or parts}
    return _SIDE_OF.get(plain(text)) or (sides.pop() if len(sides) == 1 else None)


@lru_cache(maxsize=4096)
def sure_side(text: str) -> str | None:
    """Return that side, unless it rests on a word that is also the freight, as in Floor load."""
    others = " ".join(word for word in words(spaced(text)) if word not in _FREIGHT and len(word) > 2)
    return _SIDE_OF.get(plain(text)) or side_named(others)


def side_of_sheet(title: str, given: str | None) -> str | None:
    """Return the side of a sheet's rows that give none. One that is `given` yields only to a sure title."""
    return sure_side(title) or given or side_named(title)


@lru_cache(maxsize=4096)
def means_gone(status: str) -> bool:
    text = " ".join(words(status))
    if _GONE.search(text) and re.search(r"(cancell?ation|request) (rejected|declined|refused|denied)", text):
        return False
    return bool(_GONE.search(text)) and not _REVERSED.search(text)


@lru_cache(maxsize=4096)
def progress_named(status: str, side: str) -> str | None:
    """Return the progress as a job's `status` has it, or None if the text says nothing of that."""
    text = " ".join(words(status))
    if side == "outbound" and _DONE_IF_OUTBOUND.fullmatch(text):
        return "done"
    return next((progress for progress, pattern in _PROGRESS.items() if pattern.fullmatch(text)), None)


@lru_cache(maxsize=4096)
def is_ordinary(status: str, side: str) -> bool:
    return " ".join(words(status)) in _ORDINARY_STATUSES.split("|") or progress_named(status, side) is not None


def means_yes(flag: object) -> bool:
    return plain(flag) in ("yes", "y", "true", "t", "1", "x", "si", "s", "verdadero") or means_gone(str(flag))


def means_no(flag: object) -> bool:
    return plain(flag) in ("no", "n", "false", "f", "0", "falso", "ok")
