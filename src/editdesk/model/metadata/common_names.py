"""Short lists of common names, which tell a family name from a given one. Those in Latin letters are folded."""

from editdesk.model.text import word_set

NEVER_GIVEN = word_set("wang zhang liu zhao huang")
SELDOM_GIVEN = NEVER_GIVEN | word_set("chen wu zhou xu zhu guo gao luo zheng xie deng cao zeng cai")
OFTEN_GIVEN = word_set("wei yu yan lei xi hao")
CHINESE_FAMILIES = (SELDOM_GIVEN | OFTEN_GIVEN) | word_set(
    "li yang sun ma hu he lin liang song tang han feng peng xiao tian dong yuan pan jiang du ye cheng su lu ding ren "
    "shen yao cui zhong tan fan jin shi liao jia xia fu fang bai zou meng xiong qin qiu yin xue duan hou tao gu mao "
    "gong shao qian"
)
FIRST_OF_THREE = SELDOM_GIVEN | word_set("kim lee park choi wong chan tan lim ho")
"""Those that often stand before a given name that is written as two words."""
KOREAN_FAMILIES = word_set("kim lee park choi jung jeong kang cho yoon jang lim han oh seo shin kwon hwang ahn song")
VIETNAMESE_FAMILIES = word_set("nguyen tran le pham hoang huynh phan vu vo dang bui do ngo duong")
WRITTEN_FIRST = word_set(
    "sato suzuki takahashi tanaka watanabe ito yamamoto nakamura kobayashi kato yoshida yamada sasaki yamaguchi "
    "matsumoto inoue kimura hayashi shimizu yamazaki ikeda hashimoto murakami nagy kovacs toth szabo horvath varga "
    "molnar nemeth farkas balogh papp takacs juhasz nguyen tran pham huynh park choi"
)
"""Other family names of languages that put them first."""
SPANISH_FAMILIES = word_set(
    "garcia rodriguez gonzalez fernandez lopez martinez sanchez perez gomez jimenez ruiz hernandez diaz moreno munoz "
    "alvarez romero gutierrez navarro torres dominguez vazquez ramirez vargas castillo ortiz ortega morales suarez"
)
CJK_FAMILIES = word_set(
    "王 李 张 張 刘 劉 陈 陳 杨 楊 黄 黃 赵 趙 吴 吳 周 徐 孙 孫 马 馬 朱 胡 郭 何 林 罗 羅 郑 鄭 梁 谢 謝 宋 唐 "
    "김 이 박 최 정 강 조 윤 장 임 佐藤 鈴木 高橋 田中 伊藤 渡辺 山本 中村 小林 加藤 吉田 山田 佐々木 山口 松本 "
    "井上 木村 斎藤 清水 山崎 池田 橋本 阿部 石川 山下 中島 石井 小川 前田 岡田 長谷川 藤田 後藤 近藤 村上 遠藤"
)

RARE_AS_INITIALS = word_set(
    "li wu xu yu hu lu qi fu gu du su ng liu lee kim lin lim guo gao luo zhu xie xia cao cai cui sun tan han pan yao "
    "qiu qin jin shi cho roy ito abe ono ota oda oka ali rao"
)
USUAL_AS_INITIALS = word_set("ma he ye ho le lo ko oh vu do")
"""This list and the one above hold family names so short that in capitals they look like initials."""

GIVEN_NAMES = word_set(
    "alan alice amy andrew angela ann anna anne anthony barbara betty brian carol catherine charles chris christine "
    "christopher claire daniel david edward elizabeth emily emma eric eva francois frank grace hans helen henry jack "
    "jacques jane jason jean jeff jennifer jenny jessica joe john jonathan jose joseph juan julia julie karen kenneth "
    "kevin laura linda lisa louis lucy luc marc margaret maria marie mark mary matthew michael michel michelle nancy "
    "nicolas patrick paul peter philippe pierre rachel raymond richard robert sarah simon sophie stephen steven susan "
    "tom tony victor vincent vivian wendy william"
)
"""Those of western languages, beside which a short word in capitals is likely to be the family name."""
GIVEN_LIKE_A_SLAVIC_FAMILY = word_set(
    "яков иаков константин валентин валентина вениамин мартин мартина марина ирина ірина екатерина катерина галина "
    "нина ніна алина аліна полина поліна кристина карина ангелина антонина регина арина дина зарина мадина альбина "
    "эвелина каролина кевин робин эдвин эрвин колин джастин бенджамин франклин"
)
