"""Headings in further languages, put into words that the vocabulary knows.

Spanish, Portuguese and Turkish go word by word into English, so one glossary serves every role, unit and period.
"""

import re
import unicodedata
from functools import lru_cache

# Each English word or phrase, with its spellings in small letters and without accents.
# Spanish and Portuguese put a noun before the words that describe it.
_NOUN_FIRST = {
    "part": "pieza, peca, parte",
    "pieces": "piezas, pecas, pzas, pzs, pcas",
    "product": "producto, produto, articulo, artigo",
    "component": "componente",
    "machine": "maquina, maq, equipamento",
    "machines": "maquinas, equipos, equipamentos",
    "machine count": "numero maquinas, no maquinas, cantidad maquinas, quantidade maquinas, qtd maquinas",
    "work centre": "centro trabajo, centro trabalho, puesto trabajo, posto trabalho, puesto, posto",
    "station": "estacion, estacao, estacion trabajo, estacao trabalho",
    "resource": "recurso, equipo",
    "operation": "operacion, operacao, proceso, processo, tarea, tarefa, actividad, atividade",
    "step": "paso, passo, etapa",
    "sequence": "secuencia, sequencia",
    "route": "ruta, roteiro, hoja ruta",
    "order": "orden, ordem, pedido",
    "work order": "orden trabajo, ordem trabalho, ordem servico, ot",
    "production": "produccion, producao, fabricacion, fabricacao",
    "cell": "celda, celula",
    "department": "departamento, seccion, setor",
    "current": "atual",
    "time": "tiempo, tempo, tiempos, tempos",
    "duration": "duracion, duracao",
    "cycle": "ciclo",
    "run": "ejecucion, execucao, mecanizado, usinagem, procesamiento, processamento",
    "setup": "preparacion, preparacao, cambio, troca, ajuste, alistamiento",
    "wait": "espera, cola, fila",
    "move": "transporte, traslado",
    "lead": "entrega",
    "down": "parada, paro",
    "labour": "mano obra, mao obra",
    "standard": "estandar, padrao",
    "planned": "previsto, prevista, planificado, planificada, planejado, planejada, programado, programada",
    "actual": "real, reales, reais",
    "required": "requerido, requeridas, requerida, necesario, necesarias, necesaria, necessario, necessarias",
    "available": "disponible, disponibles, disponivel, disponiveis",
    "capacity": "capacidad, capacidade",
    "efficiency": "eficiencia",
    "quantity": "cantidad, quantidade, cant, qtd, qtde",
    "demand": "demanda",
    "volume": "volumen",
    "produced": "producida, producidas, produzida, produzidas, fabricada, fabricadas, buenas, boas",
    "scrap": "rechazo, rechazada, rechazadas, refugo, sucata, chatarra",
    "batch": "lote",
    "size": "tamano, tamanho",
    "unit": "unidad, unidade, unitario",
    "units": "unidades, uds",
    "cost": "coste, costo, custo",
    "price": "precio, preco",
    "value": "valor",
    "start": "inicio, inicial, comienzo",
    "end": "fin, fim, termino, finalizacion",
    "date": "fecha, data",
    "datetime": "fecha hora, data hora",
    "end date": "fecha final, data final",
    "end time": "hora final",
    "seconds": "segundos, seg",
    "minutes": "minutos",
    "hour": "hora",
    "hours": "horas",
    "shift": "turno",
    "shifts": "turnos",
    "day": "dia, diaria, diarias, diario",
    "days": "dias",
    "week": "semana, semanal, semanales, semanais",
    "month": "mes, mensual, mensuales, mensal, mensais",
    "year": "ano, anual, anuales, anuais",
    "name": "nombre, nome",
    "code": "codigo, cod, referencia",
    "number": "numero",
    "description": "descripcion, descricao, denominacion",
    "operator": "operario, operador",
    "from": "origen, origem, desde",
    "to": "destino, hasta",
}
_NOUN_LAST = {
    "part": "parca",
    "product": "urun, mamul",
    "item code": "stok kodu",
    "material": "malzeme",
    "component": "bilesen",
    "machine": "makine, makina, tezgah, tezgahi",
    "work centre": "is merkezi",
    "station": "istasyon, istasyonu, is istasyonu",
    "operation": "islem, operasyon, proses",
    "step": "adim",
    "sequence": "sira, sirasi",
    "route": "rota, rotasi",
    "order": "siparis",
    "work order": "is emri, uretim emri",
    "production": "uretim",
    "cell": "hucre",
    "department": "bolum",
    "time": "sure, suresi, zaman, zamani, saati",
    "cycle": "cevrim",
    "run": "isleme",
    "setup": "hazirlik, ayar",
    "wait": "bekleme",
    "move": "tasima",
    "down": "durus",
    "standard": "standart",
    "planned": "planlanan",
    "actual": "gerceklesen, fiili",
    "required": "gerekli, gereken",
    "available": "kullanilabilir",
    "working": "calisma",
    "capacity": "kapasite, kapasitesi",
    "efficiency": "verimlilik, verim",
    "qty": "adet, adedi, miktar, miktari",
    "count": "sayisi",
    "demand": "talep, talebi",
    "produced": "uretilen",
    "scrap": "hurda",
    "batch": "parti",
    "size": "buyuklugu, boyutu",
    "unit": "birim, birimi, parca basina, parca basi",
    "cost": "maliyet, maliyeti",
    "price": "fiyat, fiyati",
    "value": "deger, degeri",
    "start": "baslangic, baslama",
    "end": "bitis",
    "date": "tarih, tarihi",
    "seconds": "saniye, sn",
    "minutes": "dakika, dk",
    "hour": "saat",
    "shift": "vardiya",
    "daily": "gunluk, gun",
    "weekly": "haftalik, hafta",
    "monthly": "aylik",
    "annual": "yillik, yil",
    "name": "adi",
    "code": "kodu, kod",
    "number": "numarasi",
    "description": "aciklama, aciklamasi, tanimi",
    "total": "toplam",
}
_LINKS = {"de", "del", "da", "do", "la", "el", "en", "em", "y", "e"}
# Alone, these name a part. Beside another word they only say that it is a code.
_KEPT = {"codigo", "referencia"}
# A shorter word may be English too, or an abbreviation. It counts where the heading has no unknown word.
_DISTINCTIVE = 5
_SHARED = {"no", "nr", "id", "min", "s", "h", "total", "material", "setup", "base", "por"}

# Traditional Chinese, but for what Japanese writes in the same way, which the vocabulary has as it is.
_SIMPLIFIED = str.maketrans("產編號碼稱單數開結實際報藝線臺總訂價寬", "产编号码称单数开结实际报艺线台总订价宽")
_TRADITIONAL_WORDS = {
    "機台": "机台",
    "機器": "机器",
    "機床": "机床",
    "工時(?!間)": "工时",
    "製程": "工序",
    "製令": "工单",
}


def _by_spelling(glossary: dict[str, str]) -> dict[str, str]:
    return {spelling: english for english, spellings in glossary.items() for spelling in spellings.split(", ")}


_GLOSSARIES = ((_by_spelling(_NOUN_FIRST), True), (_by_spelling(_NOUN_LAST), False))


@lru_cache(maxsize=4096)
def translated(heading: str) -> str:
    """'Tiempo de ciclo (s)' as 'cycle time (s)'. A heading in no such language comes back as it is."""
    if re.search("[\u4e00-\u9fff]", heading):
        heading = heading.translate(_SIMPLIFIED)
        for traditional, simplified in _TRADITIONAL_WORDS.items():
            heading = re.sub(traditional, simplified, heading)
        return heading
    text = _without_accents(heading)
    words = [word for word in re.findall(r"[^\W\d_]+", text) if word not in _LINKS]
    if " ".join(words) in _KEPT:
        return heading
    for glossary, is_noun_first in _GLOSSARIES:
        _, foreign = _word_by_word(words, glossary)
        unknown = set(words) - {word for phrase in foreign for word in phrase.split()} - _SHARED
        if foreign and (not unknown or max(map(len, foreign)) >= _DISTINCTIVE):
            return _in_english(text, glossary, is_noun_first)
    return heading


def _without_accents(heading: str) -> str:
    spaced = re.sub(r"(?<=[a-zçı])(?=[A-Zİ][a-zçış])", " ", heading)
    letters = unicodedata.normalize("NFKD", spaced.casefold().replace("ı", "i"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _in_english(text: str, glossary: dict[str, str], is_noun_first: bool) -> str:
    """Only the words before any bracket or 'per' change places."""
    pieces = []
    for place, piece in enumerate(re.split(r"([()\[\]/%€$]|(?<![a-z])por(?![a-z]))", text)):
        if place % 2:
            pieces.append(piece.replace("por", "per"))
            continue
        words = [word for word in re.findall(r"[^\W\d_]+|\d+", piece) if word not in _LINKS]
        english, _ = _word_by_word(words, glossary)
        if is_noun_first and place == 0:
            english.reverse()
        pieces += english
    return " ".join(pieces).replace("( ", "(").replace(" )", ")")


def _word_by_word(words: list[str], glossary: dict[str, str]) -> tuple[list[str], list[str]]:
    """The words with those of the glossary in English, and the ones that were found in it."""
    english, found, at = [], [], 0
    while at < len(words):
        phrase = " ".join(words[at : at + 2])
        if phrase not in glossary:
            phrase = words[at]
        if phrase in glossary:
            found.append(phrase)
        english.append(glossary.get(phrase, phrase))
        at += len(phrase.split())
    return english, found
