"""The words that head columns, as patterns over lower-case text without spaces or punctuation."""

# Words that never change what a column holds.
FILLER = {
    *("no", "nr", "num", "number", "nummer", "id", "ids", "code", "name", "ref", "reference", "key", "objid"),
    *("of", "the", "in", "per", "pro", "je", "de", "der", "des", "a", "an", "for", "por", "par"),
}
PIECE = {
    *("pc", "pcs", "piece", "pieces", "unit", "units", "ea", "each", "part", "parts", "item"),
    *("st", "stk", "stück", "stueck", "teil", "개", "개당", "個", "件"),
}
QUALIFIERS = {
    *("std", "standard", "planned", "plan", "expected", "estimated", "est", "avg", "average", "mean"),
    *("manual", "net", "default", "customer", "forecast", "production", "prod", "sales", "period", "fy"),
}
PERIODS = {
    "year": r"\b(years?|yr|yearly|annual|annum|eau|p a|annuel(le)?)\b|jahr|jährl|연간|년|年",
    "quarter": r"\bquarter|quartal|분기",
    "month": r"\b(months?|mo|monthly|mensuel(le)?|mois)\b|monat|월|月",
    "week": r"\b(weeks?|wk|weekly|semaine)\b|woche|wöchentl|주간|주당|\b주\b|週|周",
    "day": r"\b(day|daily|tag|jour)\b|tages|täglich|일일|일간|\b일\b",
    "shift": r"\bshift\b|schicht",
}
UNIT_WORDS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds", "sek", "sekunde", "sekunden", "seg", "segundos"), "s"),
    **dict.fromkeys(("min", "mins", "minute", "minutes", "minuten", "minutos", "dk", "dakika"), "min"),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "stunde", "stunden", "heures", "horas", "saat"), "h"),
    **{"초": "s", "秒": "s", "분": "min", "分": "min", "分钟": "min", "分鐘": "min", "小时": "h", "小時": "h"},
}
# Units only in brackets or after a number: elsewhere they mean "standard" or "time".
BRACKETED_UNITS = {"sn": "s", "std": "h", "시간": "h", "時間": "h", "m": "min", "hur": "h"}
OTHER_UNITS = {"d", "days", "tage", "shifts", "schichten", "ms", "tmu", "weeks"}

_TAG = r"(nummer|nr|name|code|번호|코드|명|番号|コード|名称|名|编号|编码|代码|号)?"
_TEXT = r"(desc|description|désignation|text|bezeichnung|beschreibung|kurztext)"
_PART = (
    r"(parts?|products?|items?|teile?|produkte?|artikel|bauteil|werkstück|부품|제품|품목|部品|製品|品目|零件|产品"
    r"|pi[eè]ces?|produits?|articles?|workpiece)"
)
_MACHINE = (
    r"(machines?|maschinen?|mach|masch|mc|equipment|anlage|설비|기계|장비|호기|機械|設備|机器|设备|机床"
    r"|macchina|machinetool|(设备)?机台)"
)
_STATION = (
    r"(workcent(er|re)s?|workctr|wc|wkctr|workstations?|stations?|arbeitsplatz|arbeitsplätze|arbpl|arbplatz|arbpl(atz)?nr|wrkctr|stnfam"
    r"|작업장|워크센터|作業区|工作中心|工作站|工站|工位|poste(travail|charge)?)"
)
_WHEN = r"(time|date|timestamp|at|hour|zeit|datum|datetime|시간|시각|일시|일자?|时间|時間|[时時]刻|日期|日時|日)"
_OPERATION = (
    r"(operations?|op|oper|opr|process|task|activity|vorgang|arbeitsgang|ag|avo"
    r"|공정|작업|工程|工序)"
)

# (role, rank, pattern) for the whole heading. Of two columns with one role, the lower rank is taken.
# "operation", "order_or_step", "total" and "text" are settled from the table, and are no user's choice.
NAMES = (
    ("part", 0, rf"{_PART}{_TAG}|matnr|sku|pn|partno|itemno|품번|도번|品番|料号|品号"),
    ("part", 0, r"sachnummer|sachnr|materialn(umme)?r"),
    ("part", 1, r"(production|parent|finished)(item|part|good)|producttmpl|producttemplate|itemtomanufacture"),
    ("part", 2, rf"bom|billmaterials?|stückliste|material|(자재|物料){_TAG}|component|품명|品名"),
    ("part", 3, rf"({_PART}|material){_TEXT}|maktx|plnnr|drawing|model|c[oó]digo|refer[eê]ncia|productvariant"),
    ("machine", 0, rf"{_MACHINE}{_TAG}"),
    ("machine", 1, rf"{_STATION}{_TAG}"),
    ("machine", 1, rf"(eligible|capable|possible|candidate|allowed|qualified|compatible)({_MACHINE}|resources?)"),
    ("machine", 2, r"(org)?res+ources?|assets?|betriebsmittel|arbid|자원"),
    ("machine", 3, rf"({_MACHINE}|{_STATION}|resource)({_TEXT}|type|group|grp|gruppe)"),
    ("machine", 4, r"kostenstelle|kst|costcent(er|re)"),
    ("step", 0, rf"({_OPERATION}|routing|route)?(steps?|seq|sequence|순서|순번|順序|顺序|folge)|vornr|[eé]tape"),
    ("step", 1, rf"(arbeits)?schritt{_TAG}|reihenfolge|stage|단계|{_OPERATION}order|vrg|工順"),
    ("step", 3, r"pos|position|idx"),
    ("operation", 2, rf"{_OPERATION}{_TAG}"),
    ("operation", 3, rf"{_OPERATION}{_TEXT}|ltxa1"),
    ("route", 0, r"(process|machine|part|production)?(route|routes|routing|flow|path)|(machine|process)sequence"),
    ("route", 0, r"arbeitsplan|ablauf|maschinenfolge|(arbeitsgang|fertigungs)folge|(공정)?(경로|흐름)|라우팅|工艺路线"),
    ("order", 0, r"(production|prod|shop|manufacturing|mfg)order|mo|aufnr|plnum|vbeln|orderno"),
    ("order", 1, r"(work|job)order|wo|case|job"),
    ("order", 0, rf"((fertigungs)?auftrags?|작업지시|제조오더|생산오더|오더|지시|工单|製造指図){_TAG}"),
    ("order", 2, r"jobcard|production|(sales|customer)order"),
    ("order_or_step", 1, r"order"),
    ("cell", 0, rf"(current|today|todays|existing|present|aktuelle|현재|현)?(cell|zelle|셀|セル|单元){_TAG}"),
    ("cell", 0, r"cell(today|now)|fertigungs(zelle|insel)|insel|(work|manufacturing)cell|cellule"),
    ("cell", 2, r"(current)?(department|dept|area|bay|shop|zone|location)|abteilung|bereich|halle|부서|구역"),
    ("per", 0, r"bmsch|base(qty|quantity)|basismenge|기준수량"),
    ("batch", 0, r"(std|standard|avg|average)?(batch|lot)(size|qty|quantity)|los(grö(ss)e|groesse|gr)|losvn"),
    ("batch", 1, r"batch|lot|los|(로트|배치|lot)(크기|사이즈|수량)?|ロットサイズ|批量"),
    ("time_unit", 0, r"vge02|(run|cycle)?time(units?|uom)(meas|measure)?|unittimeuom|zeiteinheit|시간단위"),
    ("time_unit", 2, r"units?|uom|unitmeasure|einheit|einh|eh|me|un|단위"),
    ("setup_unit", 0, r"vge01|setup(time)?(unit|uom)"),
    ("setup", 0, r"vgw01|tr"),
    ("time", 0, r"vgw02|te|ct|tt|ptime"),
    ("time", 0, r"(run)?rate(sec|min|hrs?|hours|minutes)(unit|pc|piece)"),
    ("time", 3, r"vgw03"),
    ("time", 4, r"st|smv|sam|(std|standard)(min|hrs|hours)?|vorgabe(wert)?"),
    ("rate", 0, r"hourly(output|throughput|production|qty|quantity)|stunden(leistung|ausbringung)"),
    ("rate", 0, r"uph|pph|시간당(생산량|생산수량|수량)"),
    ("start", 0, rf"(actual)?(start|started|begin|beginn|from){_WHEN}?|datestart|isd[dz]"),
    ("start", 0, rf"(실제|实际|実績)?(시작|开始|开工){_WHEN}?"),
    ("end", 0, rf"(actual)?(end|ended|ende|finish|finished|stop|to){_WHEN}?"),
    ("end", 0, r"complete(d|ion)?(time|date|timestamp|at)|date(finished|end)|ied[dz]"),
    ("end", 0, rf"(실제|实际|実績)?(종료|완료|结束|完工|完成|終了|完了){_WHEN}"),
    ("end", 2, r"(time)?timestamp|(report|posting)?date(time)?|datum|budat|pedtr|pdatu"),
    ("end", 2, r"일자|일시|날짜|작업일자?|(报工)?日期|日付"),
    ("text", 0, rf"{_TEXT}|bez|benennung|comments?|notes?|remarks?|bemerkung(en)?|비고|설명|규격|備考|备注"),
    ("text", 1, r"(unit)?(price|cost|weight)|(part|product)?family|customer|preis|gewicht|단가|revision|rev"),
    ("text", 1, r"(qty|quantity)(parent|assembly)|machine(count|qty)|(설비)?대수|台数|anzahlmaschinen"),
)
VOLUMES = (
    (0, r"volumes?|vol|demands?|volumen|demande|eau|usage|requirements?"),
    (0, r".*(bedarf|stückzahl|stueckzahl|nachfrage|수요|수요량|생산량|물량|需要|需求|需求量|产量|生産量|生産数)"),
    (1, r"(work)?order(ed)?(qty|quantity|size)|(wo|job)(qty|quantity)|(qty|quantity)(ordered|tomanufacture)"),
    (
        1,
        r"(auftrags|jahres|monats|wochen|plan|produktions|soll)menge|gamng|gsmng|plnmg|kwmeng|(지시|주문|계획|생산|연간|월간?)수량",
    ),
    (
        2,
        r"qty|quantity|quantities|menge|anzahl|수량|数量|quantit[eé]|output|total(qty|quantity|demand|volume)",
    ),
)
REPORTED_PIECES = (
    r"(qty|quantity)?(completed?|good|produced|done|made|yield)(qty|quantity)?|gutmenge|lmnga"
    r"|(报工|完工|合格)数量?|(양품|실적|완료)수량"
)
TOTALS = (
    r"(grand|sub|row|column|col)?totals?(time|load|hours|minutes|min|h|work|ops|operations|machines|parts|result)?"
    r"|sum|summe|gesamt(summe|zeit|ergebnis)?|zwischensumme|insgesamt|ergebnis|합계|총계|소계|총합계?|계|合計|合计|总计|小計|小计"
    r"|σ|count|average|avg|mean|(machine|work)load|utili[sz]ation|auslastung|belastung|부하"
)

SUMS = r"(grand |sub-? ?)?total:?|(zwischen|gesamt)?summe:?|[합소총] ?계|[合小总][計计]|(ara |genel )?toplam:?"
SAYS_TOTAL = (
    r"\b((sub-?)?totals?|totale|sum|suma|soma|summe|ergebnis|gesamt|overall|toplam)\b"
    r"|[합소총]계|요약|[合小总][計计]"
)

# Whole headings, labels and cells, in small letters.
BEFORE_PERIOD = {"fiscal", "calendar", "plan", "planning", "forecast", "demand", "sales", "order", "delivery"}
PERIOD_NAMES = {
    "year": r"year|yr|fy|(geschäfts|plan)?jahr|ann[eé]e|[연년]도?|年[度份]?",
    "quarter": r"quarter|qtr|quartal|분기",
    "month": r"month|monat|mois|월|月份?",
    "week": r"week|wk|woche|kw|주차?|[週周]",
}
_MONTH = (
    r"jan(uary?)?|feb(ruary?)?|m[aä]r(ch|z)?|mrz|apr(il)?|ma[iy]|ju[nl][eiy]?|aug(ust)?|sept?(ember)?|o[ck]t(ober)?"
    r"|nov(ember)?|de[cz](ember)?"
)
PERIOD_LABELS = {
    "year": r"(fy ?)?20(1[5-9]|[23]\d)[년年]?|fy ?\d\d|(year|yr|jahr) ?\+?\d+",
    "quarter": r"(20\d\d[ /-]?)?q ?[1-4]([ /-]\d+)?|quarter ?\d",
    "month": rf"({_MONTH})\.?([ -]?\d+)?|\d+ ?[월月]|month ?\d+([ /-]\d+)?"
    r"|20\d\d[-/.](0?[1-9]|1[0-2])(-01( 00:00:00)?)?",
    "week": r"(wk|week|kw|cw) ?\d+([ /-]\d+)?|20\d\d-?w\d\d?",
    "other": r"(period|day|shift) ?\d+|(19|20)\d\d([-/.]\d\d?){2}([ t]\d\d?:\d.*)?"
    r"|(\d\d?[-/.]){2}(19|20)\d\d( \d\d?:\d.*)?"
    r"|\d\d?/\d\d?/\d\d|\d\d?:\d\d(:\d\d)?|(mon|tues|wednes|thurs|fri|satur|sun)day|mon|tue|wed|thu|fri|sat|sun",
}
MEASURES = (
    r"\D*(%|\b(pct|percent|kg|lbs?|mm|kwh?|rpm|nm|bar|psi|°[cf]|usd|eur)|[$€£])[)\]]?"
    r"|\D+ (rate|cost|price|count|score)s?|\D+ (date|temperature|speed|wear|failures?)( ?[(\[].*)?"
    r"|(yield|scrap|defects?|rejects?|rework|downtime|mtbf|mttr|mass|diameter|temp|temperature|pressure|vibration"
    r"|torque|margin|inventory|backlog|wip|throughput|operators|priority|due|failures?"
    r"|speed|power|energy|stock|on hand|age|year|date|revenue|profit|(lead|cycle|run|queue|wait) ?time)( ?[(\[].*)?"
)
ACTIVE = r"active|released|approved|current|certified|valid|default|in use|aktiv|freigegeben|사용|有效"
INACTIVE = (
    r"inactive|obsolete|expired|superseded|archived|deleted|cancell?ed|retired|old|inaktiv|gesperrt|미사용"
    r"|scrapped|sold|decommissioned|stillgelegt|폐기"
)
DELETED = r"deleted|deletion ?(flag|indicator)|obsolete|inactive|loekz"
UNRELEASED = r"draft|new|closed|pending|planned|proposed|(under|in) (development|review)|entwurf"
SUBCONTRACTED = (
    r"(sub-?con(tract(ed|ing|or)?)?|outsourc(ed?|ing)|extern(al)?|outside|vendor|supplier|osp)"
    r"([ _-](process(ing)?|service|op(eration)?|work|vendor|supplier)s?)?|pp02|fremd\w*|외주|外协|外注"
)
SUBCONTRACTOR = rf"sub-?con|outsourc|fremd|외주|外协|外注|^({SUBCONTRACTED})$|[(\[]extern(al)?[)\]]"

# Searched for in the name of a sheet or a file, and in headings.
DEMAND_TABLE = r"demand|volume|forecast|orders|sales|bedarf|auftr[aä]g|수요|주문|需求|订单"
TIMES_TABLE = r"time|zeit|dauer|min|hour|sec|시간"
STOCK_TABLE = r"stock|inventory|on.?hand|bestand|재고|库存"
BILL_TABLE = r"(?<![a-z])boms?(?![a-z])|bill.?of|material|stückliste|stpo"
COMPONENT = r"component|child|parent|ingredient|raw.?material|^(bom.)?level$|komponente|idnrk|자품목|구성품|子件|组件"
TOOL = (
    r"\b(tool(s|ing)?|fixtures?|prt|material|reservation|input|consum\w+|bom item)\b|werkzeug|공구|투입|자재|刀具|物料"
)
OWN_REPORT = (
    r"employee|worker|operator|staff|person|user|shift|confirm|counter|serial|ticket|booking|transaction|entry|record"
    r"|\b(row|line|lot|batch|year|month|week|period|scenario|plant|site|type|kind|status)\b|^(id|no|nr|#)\W*$"
    r"|set.?up|mitarbeiter|schicht|rückmeld|작업자|员工|班次"
)
FLAG = r"^(is|has|ist|hat) |\?$|\b(flag|yn|y/n)$|^(active|aktiv|obsolete|enabled|selected)$|여부$|^是否"
FROM = r"from|source|origin|von|quelle|출발|从|起点"
TO = r"to|destination|dest|target|nach|ziel|도착|到|至|终点"
WORKER = r"(employee|worker|operator|staff|person|mitarbeiter|작업자|员工)s?(.?(id|no|nr|name|number))?"

# Searched for anywhere in a heading, with its spaces.
_COUNTED = r"pcs?|pieces|parts|units|ea|qty|stk|stück|teile|개|個|件"
RATE = (
    rf"\b({_COUNTED}|quantity|output|throughput|(?:production|output|run) rate)\.? ?\(?"
    r"(/|per|pro|je|an) ?(?:(?:mch|machine|lbr|labou?r|man) )?"
    r"(h|hrs?|hour|std|stunde|min|minute|시간|분|小时|時間)\b"
)
IN_PIECES = rf"\b({_COUNTED})\b"
THOUSANDS = (
    r"\b(thousands?|tsd|tausend|k ?(pcs|units))\b|[(\[] ?(in |x ?)?('?000s?|1[,.]?000s?|k)\b|천 ?(개|ea)|千[個件]"
)
PER = r"per[ _](piece|unit|part|(lot|batch))"
PER_BATCH = r"\b(per|pro|je) (batch|lot|los|charge)\b|\b(batch|lot) time|(로트|배치)당"
SETUP = r"\bset ?up|\bset h|change ?over|rüst|ruest|준비|셋업|段取|准备|準備|réglage|\btime start\b"
AVAILABLE = (
    r"\bavail|capacit|kapazit|verfügbar|verfuegbar|disponib|가용|가동|능력|稼働|可用|能力|产能|\b(working|opening) h"
    r"|betriebsstunden"
)
OF_ALL_MACHINES = r"total|combined|aggregate|overall|all machines|(per|/) ?(work ?cent|wc)|gesamt|총|전체|合计|总"
OF_ONE_MACHINE = r"(per|each|pro|je|/) ?(machine|maschine|unit|station)|대당|每台"
TIME = (
    r"\b(times?|runtime|duration|elapsed|cycle|takt|temps|tempo|durée)\b|zeit|dauer"
    r"|시간|타임|공수|時間|时间|时长|工时|工数"
)
# Beside a word of time, these make the column something else.
NO_TIME = (
    r"\b(factor|coefficient|index|variance|dev(iation)?|difference|zone|count|counter|group|class|category"
    r"|reason|status|flag)s?\b|\b(no|nr|number|id|code|name|key)$|faktor|anteil|(grad|quote|raum|punkt|gruppe)\b"
    r"|\b(kg|tons?|tonnes?|lbs?|kw|kn|lit(re|er)s?)\b|^(parts|pieces|pcs|units|cavities|cycles|strokes) per\b"
    r"|비율|계수|횟수|구분|配比|比例|比率|系数|係数|次数|回数|类型|率\b"
)
# A compound word is what its last part says, but for these endings.
AFTER_TIME = r"(e?n|vorgabe|wert|bedarf|aufwand|定额|定額|[분초分秒]|分[钟鐘]|小时)?"
ANY_AMOUNT = {"limit", "max", "maximum", "value", "allowance", "amount", "cap", "target", "needed", "required"}
REQUIRED = (
    r"\b(requir|need|(work)?load\b|demand|used|consum|booked|spent|remaining|free|spare|lost)"
    r"|maintenance|overtime|bedarf|benötigt|belast|belegt|필요|소요|부하|所需|需求|需要|负荷|負荷|必要"
)
SIDES = {
    "start": r"\b(start|beg[iau]n|anfang)|(start|beginn)\b|(clock|time|punch) (in|on)\b|시작|착수|开始|开工|着手",
    "end": r"\b(end|ended|end(zeit|datum|termin)|finish|finished|stop|stopped|complet\w+)\b|ende\b"
    r"|(clock|time|punch) (out|off)\b|종료|완료|结束|完工|完成|終了|完了",
}
PLAIN_TIME = r"(time|hour|zeit|시간|時間|时间)( \d)?"
PLANNED = r"plan|sched|basic|earliest|latest|soll|예정|계획|计划|計[劃画]|预计|預計|予定"
NO_REPORT = r"valid|effective|gültig|shift|schicht|break|pause|set ?up|rüst|유효|有效|生效"
TIME_KINDS = (
    (0, r"run|cycle|mch|process|machin|maschine|operation|\bop\b|bearbeitung|stückzeit|zyklus|가공|사이클|加工"),
    (3, r"labou?r|lbr|operator|person|man\b|total|gesamt|teardown|인력"),
)
TIME_WORDS = {
    *("time", "times", "run", "runtime", "cycle", "process", "processing", "machine", "machining", "operation"),
    *("op", "duration", "setup", "set", "up", "batch", "lot", "available", "availability", "avail", "capacity"),
    *("working", "labor", "labour", "mch", "lbr", "actual", "real", "total"),
}
NO_AMOUNT = (
    r"cost|price|\brate\b|kosten|preis|satz|단가|비용|scrap|reject|ausschuss|불량|stock|on hand|bestand|재고|efficien"
    r"|\b(wait|queue|move|lead|transport|transit|down|idle|since|stamp|mode|oee|fixed|time stop|type|percent)"
    r"|\b([cdm]|volume )m 3\b|timesince|warte|liege|durchlauf|대기|이동|리드|가동률|%"
    r"|\b(ratio|share|pct|fraction|proportion|utili[sz]ation|score|rank|failure)s?\b|^on time\b|占比|porcent"
)
LOOSE = (
    ("volume", r"\b(volume|demand|qty|quantity)\b|menge|수량|数量"),
    ("machine", r"\b(machine|work ?cent(er|re)|workstation|equipment)\b|maschine|arbeitsplatz|설비"),
    ("part", r"\b(part|product|item)\b|artikel|품번|품목"),
)
NO_NAME = r"\b(available|type|group|family|class|category|status|count|cost|price|weight|rev|revision|operator|size)\b"
MEASURED = r"duration|actual|total|worked|spent|booked|elapsed|dauer|\bist|gesamt|실적|총|报工"
PER_PIECE = r"cycle|takt|zyklus|stückzeit|사이클|개당|\bunit time"
RAW_MATERIALS = r"steel|stahl|alu|brass|messing|iron|copper|bronze|plastic|nylon|titan|^(s45c|sus ?30|scm ?4|c45|s235)"
STEP_WORDS = rf"{_OPERATION}|{_MACHINE}|{_STATION}|step|seq|stage|(arbeits)?schritt|route|단계|순서|[eé]tape"
MACHINE_NAMES = (
    r"^(m|mc|wc|ws)\W?\d+$|machine|maschine|lathe|mill|drill|\bsaw|grind|press|weld|cnc|turn|paint|deburr|[vh]mc|edm"
    r"|laser|assembl|inspect|broach|hone|säge|dreh|fräs|bohr|schleif|schweiss|선반|밀링|드릴|연삭|프레스|용접|호기|설비"
    r"|절단|가공|조립|세척|검사|[车铣钻磨锯镗刨冲机]床|加工|焊|装配|旋盤|研削|フライス|プレス|溶接|ボール盤"
)
PART_NAMES = (
    r"^(p|pn)\W?\d+$|part|teil|product|item|sku|shaft|gear|bracket|housing|flange|plate|bolt|\bpin\b|bush|cover"
    r"|welle|gehäuse|부품|제품|기어|샤프트|하우징|齿轮|零件|部品|歯車"
)
REMARK = (
    r"^([#*※]|//)\D|:(\s|$)|\w{3}\.$|^\(.*\)$|^(notes?|source|page|end|printed|exported|generated|created|report|prepared"
    r"|confidential|hinweis|quelle|seite|erstellt|비고|출처|참고)\b|\b(rows?|records?|zeilen)\b"
)
