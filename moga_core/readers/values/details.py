"""Headings that have a role only in one kind of table: 'Length' is a size in a list of machines, and nowhere else."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from moga_core.model.facts import FACTS, MACHINE_WORDS
from moga_core.readers.values import vocabulary as words
from moga_core.readers.values.headings import is_period, tokens_of
from moga_core.readers.values.languages import translated

METRES_IN = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
# From this rank on, a heading could as well be the name of a part or a machine, or mean something else.
WEAK = 2

_LENGTH_UNITS = {
    **dict.fromkeys(("m", "m2", "metre", "metres", "meter", "meters", "sqm"), "m"),
    **dict.fromkeys(("ft", "ft2", "feet", "foot", "sqft"), "ft"),
    **dict.fromkeys(("inch", "inches"), "in"),
    "cm": "cm",
    "mm": "mm",
}
_CURRENCY = "eur|euros?|usd|dollars?|gbp|chf|krw|jpy|cny|rmb|inr|원|円|元"
_SPARE = rf"current|today|todays|existing|each|percent|pct|pcs|pieces|is|sq|{_CURRENCY}"
_MACHINES = r"(machines|maschinen|(work)?stations|resources|equipments|assets|servers|설비|기계|장비|设备|機械)"
_MACHINE = MACHINE_WORDS
_AT = r"(pos|position|coord|coordinates?|koordinate|loc|location|cent(er|re|roid)|좌표|위치|坐标|座標)"
_ALTERNATIVE = r"(alt|alternate|alternatives?|alternativ|ausweich|backup|secondary|substitute|대체|代替|替代)"
_OUTSIDE = r"(sub(con|contract|contracted|contracting)|outsourced?|external|outside)"
_ROUTING = r"(routing|route|bom|process|plan|production|prod|arbeitsplan)"

# (role, rank, pattern), over the heading without its spaces, brackets, units and filler words.
_PATTERNS = (
    ("count", 0, rf"(n|parallel|identical|total|count|qty|quantity|anzahl|anz){{1,2}}({_MACHINES}|{_MACHINE})"),
    ("count", 0, rf"({_MACHINES}|{_MACHINE})(count|qty|quantity|anzahl|수|수량|数|数量)|{_MACHINE}?(보유)?(대수|台数)"),
    ("count", 0, rf"(available|installed|parallel){_MACHINES}|{_MACHINES}(available|installed|workcent(er|re))"),
    ("count", 1, r"machines|maschinen|(work)?stations|resources|servers|copies|nombremachines"),
    ("count", WEAK, r"n|(count|qty|quantity|units)(available|installed)?|maximum|anzahl|cantidad|수량|数量"),
    ("x", 0, rf"{_AT}x|x{_AT}"),
    ("y", 0, rf"{_AT}y|y{_AT}"),
    ("x", WEAK, r"x"),
    ("y", WEAK, r"y"),
    ("length", 1, rf"({_MACHINE}|footprint)?(length|len|l[äa]e?nge|longueur|largo|길이|长度?|長さ)|(size|dim)x"),
    ("width", 1, rf"({_MACHINE}|footprint)?(width|breadth|breite|largeur|ancho|폭|너비|가로|宽度?|幅)"),
    ("depth", 1, rf"({_MACHINE}|footprint)?(depth|tiefe|profondeur|깊이|세로|奥行き?|深度?)|(size|dim)y"),
    ("height", 1, rf"({_MACHINE}|footprint)?(height|höhe|높이|高度?)"),
    ("length", WEAK, r"l"),
    ("width", WEAK, r"w"),
    ("depth", WEAK, r"d"),
    (
        "size",
        1,
        rf"{_MACHINE}?(size|dimensions?|footprint|(floor)?(area|space)|abmessung(en)?|(stell)?fläche|크기|면적)",
    ),
    ("fixed", 1, r"fixed(position|location|place)?|monument|(im|un|not|non)move?able|cannot(move|bemoved)|pinned"),
    ("fixed", 1, r"locked|anchored|fix|fest|ortsfest|고정(설비|여부)?|固定"),
    ("movable", 1, r"move?able|can(move|bemoved)|relocatable|beweglich|verschiebbar|이동가능(여부)?"),
    *((fact.role, rank, pattern) for fact in FACTS for rank, pattern in fact.headings),
    ("shifts", 1, r"(work|working|anzahl)?(shifts|schichten)|shiftcount|turnos|교대수?|班次数?|班数|シフト数"),
    ("days", 1, r"(work|working|operating|available|production|arbeits)?(days|tage|días|jours)"),
    ("days", 1, r"(근무|가동|작업)일수?|工作天数|稼働日数"),
    ("weeks", 1, r"(work|working|operating|arbeits)?(weeks|wochen)"),
    ("efficiency", 0, r"oee|종합효율"),
    ("efficiency", 1, rf"(time|{_MACHINE}|average|avg|planned)?(efficiency|eff)(factor|rate)?|effizienz|zeitgrad|효율"),
    ("efficiency", 1, r"eficiencia|efficacité|效率|効率"),
    ("utilisation", 1, r"(capacity|planned|target)?(utili[sz]ation|availability|uptime)(factor|rate)?"),
    ("utilisation", 1, r"nutzungsgrad|verfügbarkeit|가동률|稼働率"),
    ("available", 1, r"shift(length|duration|hours|minutes)(h|hrs|min)?|schicht(dauer|länge)"),
    ("available", 1, r"(total)?(hours|hrs|stunden)"),
    ("version", 1, rf"{_ROUTING}?(version|ver|revision|rev|variant)|{_ROUTING}{_ALTERNATIVE}|{_ALTERNATIVE}{_ROUTING}"),
    ("version", 1, r"plnal|verid|groupcounter|plangruppenzähler|fertigungsversion|버전|版本"),
    ("version", 1, r"(valid|effective)from(date)?|gültigab|datuv"),
    ("active", 1, rf"({_ROUTING}|version|revision|is)?(active|default|status|state|released|approved|enabled|valid)"),
    ("version", WEAK, r"routing|route|bom|processplan|plnnr|arbeitsplan"),
    ("active", 1, r"aktiv|freigegeben|사용여부|(valid|effective)(to|until)|gültigbis"),
    ("active", 1, words.DELETED),
    ("alternative_time", 0, rf"{_ALTERNATIVE}({_MACHINE}|run|cycle)?(time|zeit|시간)(s|sec|min|h)?"),
    ("alternative", 0, rf"{_ALTERNATIVE}({_MACHINE}s?|workcent(er|re)s?|wc|arbeitsplatz|operation|op|flag|여부)?"),
    ("alternative", 1, rf"{_MACHINE}?(priority|preference|rank|option|choice)|priorität|우선순위|优先级"),
    ("preferred", 0, rf"(primary|preferred|main|principal)({_MACHINE}|flag)?|bevorzugt|주설비"),
    ("subcontracted", 0, rf"{_OUTSIDE}(op|operation|process|processing|flag)?"),
    ("subcontracted", 0, r"fremd(bearbeitung|fertigung)?|extern|외주(여부|공정)?|外协|外注"),
    (
        "activity",
        1,
        r"(activity|operation|process|task|vorgang|arbeitsgang|공정명?|작업명?|工序|工程)(desc|description)?",
    ),
    ("periods", 0, r"periods"),
)
_COMPILED = [(role, rank, re.compile(pattern)) for role, rank, pattern in _PATTERNS]
_MEASURED = ("x", "y", "length", "width", "depth", "height", "moving_cost", "price", "shifts", "days", "efficiency")
_MONEY = re.compile(rf"^(?:{_CURRENCY})\b ?|[$€£¥₩₹%]| ?(?:{_CURRENCY})$|[.,]-$", re.I)
_LENGTH = re.compile(r"(.*\d) ?([a-z]+)[2²]?", re.I)


class Detail(NamedTuple):
    """`unit` is one of length, and `factor` the thousand of 'Price (k€)'."""

    role: str = ""
    rank: int = 9
    unit: str = ""
    factor: float = 1


@lru_cache(maxsize=4096)
def detail_of(heading: str) -> Detail:
    text = translated(unicodedata.normalize("NFKC", heading[:80]))
    thousands = r"\bk ?(?:[$€£]|eur|usd)|[$€£] ?(?:k|'?000s?)\b|\b(?:keur|teur|thousands?|tsd)\b|천원"
    text, scaled = re.subn(thousands, " ", text, flags=re.I)
    unit = next((_LENGTH_UNITS[token] for token in tokens_of(text) if token in _LENGTH_UNITS), "")
    if not unit and re.search(r"[\W_]in\W?$", text, re.I):
        unit = "in"
    counted = re.match(r"(no|nr|num|number|nb|#)[\W_]", text, re.I)
    tokens = tokens_of(re.sub(r"[(\[].*?[)\]]|(?<=m|t)2$|(per|/)[ _]?machine|[wl] ?x ?[wd]$", " ", text, flags=re.I))
    if tokens[:1] == ["shift"]:
        tokens[:2] = ["".join(tokens[:2])]
    periods = [token for token in tokens if is_period(token) and token not in ("weeks", "schichten")]
    spare = {*words.FILLER, *_LENGTH_UNITS, *periods}
    core = "".join(t for t in tokens if t not in spare and not re.fullmatch(_SPARE, t))
    if counted:
        core = f"n{core}"
    for role, rank, pattern in _COMPILED:
        if pattern.fullmatch(core) or (counted and pattern.fullmatch(core[1:])):
            # 'Qty a day' counts pieces and 'Price an hour' is a rate.
            if periods and role not in ("shifts", "days", "weeks", "available", "periods"):
                break
            factor = 1000 if scaled else 1
            if unit and rank == WEAK:
                return Detail(role, 0, unit, factor)
            return Detail(role, rank, unit, factor)
    return Detail()


def is_measure(label: str) -> bool:
    """Whether a line of a table holds some other quantity than times, as 'Yield_%' and 'Mass (kg)' do."""
    detail = detail_of(label)
    return bool(re.fullmatch(words.MEASURES, " ".join(label[:80].casefold().replace("_", " ").split()))) or (
        detail.role in (*_MEASURED, "utilisation") and detail.rank < WEAK
    )


def bare(text: str) -> tuple[str, str]:
    """A cell without its currency or per cent sign, and without the unit of length that is returned beside it."""
    if (found := _LENGTH.fullmatch(text)) and (unit := {**_LENGTH_UNITS, "in": "in"}.get(found[2].casefold())):
        return found[1], unit
    return _MONEY.sub("", text).strip(), ""
