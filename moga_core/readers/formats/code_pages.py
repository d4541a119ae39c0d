"""Which code page a file is in. General detectors need more text than a few names, so each is scored here."""

import re
import unicodedata
from collections.abc import Callable
from functools import partial

from moga_core.readers.values import vocabulary as words
from moga_core.readers.values.headings import role_count

_SAMPLE = 20_000
_SHOP_WORDS = f"{words.MACHINE_NAMES}|{words.PART_NAMES}"
# The two-byte codes of each language's everyday characters: first and last lead byte, and least trail byte.
_EVERYDAY = {
    "cp949": ((0xA1, 0xA3, 0xA1), (0xB0, 0xC8, 0xA1)),
    "gbk": ((0xA1, 0xA3, 0xA1), (0xB0, 0xD7, 0xA1)),
    "cp932": ((0x81, 0x83, 0x40), (0x88, 0x98, 0x40)),
    "cp950": ((0xA1, 0xA3, 0x40), (0xA4, 0xC6, 0x40)),
}
# Korean's everyday codes are all everyday Chinese too. The two are told apart by their common characters: about a
# quarter of the Korean syllables make up nearly all text, and a factory's Chinese leans on some hundreds.
_COMMON = {
    "cp949": frozenset(
        "가각간갈감갑값강개객거건걸검것게격견결겸경계고곡곤골공과관광교구국군굴권귀규균그극근글금급기긴길김깊까깎꺼꼬끝"
        "나난날남납낭내냉너널넘네넥넬년노녹논높누눈뉴느는늘능니닉닌님닛닝다닥단달담답당대더덕던덤덮데덱델도독돌동되된두"
        "뒤드득든들등디딩따땜또뜨라락란람랍랑래랙랜램랩랫량러럭런럴럼렁레렉렌렛려력련렬령로록론롤롬료루룹류륜률르른를름"
        "리릭린릴림립릿링마막만많말망맞매맥맨머먼메멘멜면멸명모목몰몸못무문물미믹민밀밍및밑바박반받발밤방배백밴밸버번벌"
        "범법베벤벨벽변별병보복본볼봉부북분불붙뷰브블비빈빌빔빙사삭산살삼삽상새색샌샘생샤샵샷서석선설섬성세섹센셀셈셋셔"
        "션소속손솔송쇄쇠쇼수숙순술숫쉬슈스슬습승시식신실심십싱쌍씨아악안알암압앙앞애액앤앵야약양어억언얼업없엇에엑엔엘"
        "여역연열염영예오옥온올와완왕외왼요용우운울워원월웨웰위윈윌유육윤율융으은을음응의이익인일임입있잉자작잔잠잡장재"
        "잭저적전절점접정제젝젤조족존종좌주죽준줄중즈즐증지직진질집징짝차착찰참창채책처척천철첨청체초촉총최추축출충취츠"
        "측층치칙칠침칩칭카칸칼캐캔캠캡커컨컬컴컵컷케켓코콘콜콤쿠쿨퀴크큰클키킨킷킹타탁탄탈탑탕태택탭탱터턴테텍텐템토톤"
        "톱통퇴투튜트특틀티틱틸팀팁팅파판팔패팩팬퍼펀펄펌페펙펜편평폐포폭폴폼표푸풀품풍퓨프플피픽핀필핏핑하학한할함합항"
        "해핸행향허험헤헬현혈협형호혼홀홈홍화확환활황회획횡효후휠휴흑흡히힌힘"
    ),
    "gbk": frozenset(
        "一二三四五六七八九十甲乙丙丁大中小上下左右前后内外主副长短高低新旧粗精半全正反侧顶底端头尾号型类组线站区间段班"
        "车铣钻磨锯镗刨插拉滚冲剪切割折弯压铸锻焊铆装配包检验测试清洗烘干淬回退火热处理喷涂漆镀抛光打标攻丝倒角去毛刺注"
        "塑成形模雕刻激数控加工心床机器台炉设备立卧式龙门摇臂平面圆无电自动手液气油水万能专用轴盘套盖座壳体板架杆管环圈"
        "轮齿键销螺栓钉母垫片法兰泵阀缸活塞曲柄连接支承导轨弹簧箱筒块条带链凸飞叶转子定密封芯罩框梁柱钢铁铝铜棒料材零部"
        "件产品物名称编码图序步骤艺路时分钟秒量批次年月日周期计划需求订单生准可产总合开始结束报人员作业厂库位元单传减速"
    ),
    "cp950": frozenset(
        "一二三四五六七八九十甲乙丙丁大中小上下左右前後內外主副長短高低新舊粗精半全正反側頂底端頭尾號型類組線站區間段班"
        "車銑鑽磨鋸鏜搪刨插拉滾沖衝剪切割折彎壓鑄鍛焊銲鉚裝配包檢驗測試清洗烘乾淬回退火熱處理噴塗漆鍍拋光打標攻牙倒角去"
        "毛邊射出塑成形模雕刻雷數控加工心床機器台爐設備立臥式龍門搖臂平面圓無電自動手液氣油水萬能專用軸盤套蓋座殼體板架"
        "桿管環圈輪齒鍵銷螺絲栓釘帽墊片法蘭泵閥缸活塞曲柄連接支承導軌彈簧箱筒塊條帶鏈凸飛葉轉子定密封芯罩框樑柱鋼鐵鋁銅"
        "棒料材零部件產品物名稱編碼圖序步驟製程途時分鐘秒量批次年月日週期計劃需求訂單生準可總合開始結束報人員作業廠削研"
    ),
}
# What a character counts for: a common one, and any other everyday one. They follow the logarithm of its frequency.
_WORTH = {"cp949": (1.0, 0.56), "gbk": (1.0, 0.8), "cp932": (1.0, 1.0), "cp950": (1.0, 0.56)}
# Half-width katakana, the one-byte codes of Shift-JIS, are in use but are also what Korean decodes to.
_HALF_WIDTH = 0.55


def code_page(data: bytes) -> str:
    """The one whose text has the most everyday characters and words of the shop. The first of equals wins."""
    start = re.search(rb"[\x80-\xff]", data)
    scores = {}
    for encoding, share_of in _SHARES.items():
        try:
            text = data.decode(encoding)
        except UnicodeError:
            continue
        sample = text[max(start.start() - 1, 0) if start else 0 :][:_SAMPLE]
        share = share_of(sample)
        # A word of one character turns up by chance.
        shop_words = re.finditer(_SHOP_WORDS, re.sub(r"[\0-\x7f]+", " ", sample))
        scores[encoding] = share + role_count(re.split(r"[,;\t\r\n]", text[:500]))
        if any(len(word[0]) > 1 for word in shop_words):
            scores[encoding] += 0.5
        if share < 0.5 and encoding != "cp1252":
            scores[encoding] -= 0.5
    best = max(scores, key=scores.__getitem__, default=None)
    if best is not None and scores[best] > 0:
        return best
    from charset_normalizer import from_bytes

    match = from_bytes(data[: 10 * _SAMPLE]).best()
    return match.encoding if match else best or "utf-8"


def _east_asian_share(encoding: str, text: str) -> float:
    def worth(char: str) -> float:
        code = char.encode(encoding, "replace")
        if len(code) == 1:
            return _HALF_WIDTH
        if not any(first <= code[0] <= last and code[1] >= trail for first, last, trail in _EVERYDAY[encoding]):
            return 0.0
        return _WORTH[encoding][char.isalpha() and char not in _COMMON.get(encoding, ())]

    worths = [worth(char) for char in text if not char.isascii()]
    return sum(worths) / max(len(worths), 1)


def _latin_share(weight: float, text: str, longest: int = 2) -> float:
    """Accented letters come singly or in pairs, inside words; symbols come singly, and not inside words."""
    good = total = 0
    for run in re.finditer(r"[^\0-\x7f]+", text):
        beside = text[max(run.start() - 1, 0) : run.start()] + text[run.end() : run.end() + 1]
        letters = sum(char.isalpha() for char in beside)
        accents = all(unicodedata.category(char) in ("Ll", "Lu") and ord(char) < 0x180 for char in run[0])
        single = len(run[0]) == 1 and run[0] not in "ƒ‚„ˆ‰‹Š" and not (letters == 2 and run[0] in "³¹¿£¥¯")
        total += len(run[0])
        if single or (1 < len(run[0]) <= longest and accents and letters > 0) or not run[0].strip():
            good += len(run[0])
    return weight * good / max(total, 1)


def _turkish_share(text: str) -> float:
    """Just above Western text where it has letters that only Turkish has, and none of the accents that it lacks."""
    if re.search("[ığşİĞŞ]", text) and not re.search("[áéíóúàèìòøæãõ]", text, re.I):
        return _latin_share(1.02, text, longest=5)
    return 0.0


def _cyrillic_share(text: str) -> float:
    """Words are wholly Cyrillic, and in one case or capitalised. Short ones and capitals arise by chance too."""
    good = 0.0
    for word in re.findall(r"[^\W\d_]+", text):
        if re.fullmatch("[А-Яа-яЁёІіЇїЄєҐґ]+", word) and (word.islower() or word.istitle() or word.isupper()):
            if len(word) < 3:
                good += 0.7 * len(word)
            elif word.isupper():
                good += 0.85 * len(word)
            else:
                good += len(word)
    return (good + text.count("№")) / max(sum(not char.isascii() for char in text), 1)


_SHARES: dict[str, Callable[[str], float]] = {
    **{encoding: partial(_east_asian_share, encoding) for encoding in _EVERYDAY},
    # Just above the others, for a curly quote and the letter after it are also one Japanese character.
    "cp1252": partial(_latin_share, 1.01),
    "cp1254": _turkish_share,
    "cp1251": _cyrillic_share,
    "cp1250": partial(_latin_share, 0.75),
}
