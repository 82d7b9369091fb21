"""The words that the matcher knows, folded. None belongs to one subject or one journal."""

import unicodedata

from editdesk.model.text import word_set

ARTICLES = word_set("a an the der die das ein eine le la les l un une el los las una il lo gli o os het een")

SMALL_WORDS = word_set(
    """a an the and or of in on at to for from by with its their as is are s
    der die das des dem den und fur von zur zum im le la les l de du d et en el los las y del di della e da do"""
)

GENERIC_WORDS = SMALL_WORDS | word_set(
    """about abstract abstracts acknowledgement acknowledgements acknowledgment acknowledgments address advertisement
    afterword agenda announcement announcements annual answer appendix article articles associate author authors
    available back background bibliography board book books brief briefs calendar call calls case chair chairman
    chairs chapter chief column comment commentaries commentary comments committee communications conclusion
    conclusions concluding conference contents contributors copyright corner correction corrections correspondence
    corrigenda corrigendum cover data dataset dedication desk digest director discussion document draft editor
    editorial editorials editors epilogue errata erratum events figure final foreword forthcoming forum front
    frontmatter general glossary guest highlights image index information interview intro introduction introductory
    invited issue keynote letter letters list literature masthead matter meeting memoriam message methods minutes
    miscellaneous new news newsletter no note notes notice notices obituaries obituary opening oral overview page
    panel paper papers part perspective perspectives photograph poster posters preface presentations president
    presidential proceedings program programme prologue publications publisher reader readers received recent
    references rejoinder remarks replies reply report reports research respond response results retraction review
    reviewers reviews section session sessions special subject summary supplement supplementary table thanks this
    title unknown untitled update vice viewpoint volume we welcome word workshop
    einleitung einfuhrung vorwort nachwort geleitwort inhalt inhaltsverzeichnis rezensionen buchbesprechungen ohne
    titel avant propos presentation sommaire comptes rendus sans titre introduccion prologo prefacio presentacion
    resenas sin titulo introducao apresentacao introduzione prefazione premessa editoriale recensioni inleiding
    voorwoord redactioneel wstep wprowadzenie введение предисловие заключение от редакции редактора рецензии
    εισαγωγη προλογος مقدمة افتتاحية מבוא הקדמה 서문 서론 머리말 사설 प्रस्तावना संपादकीय"""
)
"""A title of these words and numbers alone says what kind of piece it is, not which."""

GENERIC_UNSPACED = word_set(
    "序 序言 序文 前言 引言 绪论 緒論 导言 导论 后记 後記 社论 社説 编者按 编后记 卷首语 目录 目次 书评 書評 "
    "巻頭言 編集後記 はじめに おわりに まえがき あとがき 無題 无题"
)

_NOTICES = {
    "correction": """addendum correction corrections corrigenda corrigendum errata erratum berichtigung rectificatif
        correccion исправление 更正 勘误 勘誤 訂正 正誤""",
    "retraction": "concern retraction",
    "comment": "comment commentary comments discussion re kommentar",
    "reply": "answer rebuttal rejoinder replies reply respond responds response erwiderung reponse respuesta ответ "
    "回复 答复",
    "supplement": "supplemental supplementary",
}
NOTICES = {word: kind for kind, text in _NOTICES.items() for word in text.split()}
"""Added to a work's title, these words name another piece about that work."""

COMPANION_WORDS = word_set(
    """activity answer answers companion exercises instructor instructors key solution solutions student students
    supplement teacher teachers losungen ubungen corrige corriges exercices ejercicios soluciones esercizi soluzioni"""
)
"""In a few words that are added to a book's title, these name another book that goes with it."""

TRANSLATION_WORDS = word_set("transl translation ubersetzung traduction traduccion traducao traduzione перевод")

COMPANION_NAMES = word_set(
    """workbook answerkey answerbook activitybook exercisebook practicebook testbank studyguide labmanual
    laboratorymanual solutionmanual solutionsmanual instructorsmanual instructorsguide instructorsedition
    instructorsresource teachersmanual teachersguide teachersedition teachersed teachersbook teachersresource
    toaccompany largeprint arbeitsbuch arbeitsheft ubungsbuch losungsbuch losungsheft lehrerhandbuch lehrerband
    cahierdexercices cahierdactivites guidepedagogique livreduprofesseur cuadernodeejercicios librodelprofesor
    solucionario cadernodeexercicios eserciziario werkboek рабочаятетрадь книгадляучителя
    решебник 练习册 練習冊 习题解答 习题集 習題解答 教师用书 教師用書 学习指导 問題集 解答集 ワークブック 워크북"""
)
"""These name a companion among any number of words. They are written without spaces."""

COLLECTION_WORDS = word_set(
    """autobiography collected complete drawings essays letters memoirs paintings plays poems poetry selected sermons
    stories verse works writings gedichte werke oeuvres poemes poesies obras poemas poesie opere стихи избранное"""
)
"""Titles with these words are used by many authors."""

NEGATIONS = word_set("no non not without nicht ohne pas sans sin не без 不 非 无 無")

ENGLISH_WORDS = word_set("the of and with for on to from by")
OTHER_LANGUAGES_WORDS = word_set(
    "der die das des den und bei von zur zum im mit fur le la les du de et dans chez el los las y en del con "
    "di della dei nel e da do em na nos het een van voor och av og af ja w z u ve"
)

NOT_TEXT = word_set("dataset software image audio video map")

OPPOSED_PREFIXES = word_set(
    "a ab ad an anti de dis down en endo ex exo extra fe hyper hypo im in inter intra ir macro micro non "
    "post pre pro re sub super un up wo"
)
"""Words that differ only in one of these are different words, however alike they look."""

PART_WORDS = word_set("part pt vol volume book chapter no number series phase teil band partie tome parte часть том")

NUMBERED_WORDS = PART_WORDS | word_set("class experiment grade group level paper report stage study type version")
"""A number after one of these belongs to it."""

EDITION_WORDS = word_set("edition edn auflage aufl edicion edizione издание")

_NUMBER_NAMES = (
    "one first i erste erster premiere premier primera первая первый 一 上",
    "two second ii zweite zweiter deuxieme segunda вторая второи 二 下",
    "three third iii dritte dritter troisieme tercera третья третии 三",
    "four fourth iv 四",
    "five fifth v 五",
    "six sixth vi 六",
    "seven seventh vii 七",
    "eight eighth viii 八",
    "nine ninth ix 九",
    "ten tenth x 十",
    "eleven eleventh xi",
    "twelve twelfth xii",
    "thirteen thirteenth xiii",
    "fourteen fourteenth xiv",
    "fifteen fifteenth xv",
    "sixteen sixteenth xvi",
    "seventeen seventeenth xvii",
    "eighteen eighteenth xviii",
    "nineteen nineteenth xix",
    "twenty twentieth xx",
)
NUMBERS = {name: str(number) for number, names in enumerate(_NUMBER_NAMES, 1) for name in names.split()}

PERIODS = word_set(
    "january february march april may june july august september october november december spring summer autumn winter"
)

GREEK = {
    chr(code): unicodedata.name(chr(code)).split()[-1].lower().replace("lamda", "lambda")
    for code in range(ord("α"), ord("ω") + 1)
}
"""Each letter's name. Exports keep the letter, spell it out or drop it."""

LANGUAGES = word_set(
    """afrikaans arabic bosnian bulgarian catalan chinese croatian czech danish dutch english estonian finnish french
    georgian german greek hebrew hungarian icelandic indonesian italian japanese korean latvian lithuanian norwegian
    persian polish portuguese romanian russian serbian slovak slovene slovenian spanish swedish thai turkish
    ukrainian vietnamese"""
)

NO_NAMES = word_set("anon anonymous etal others unknown na nn noauthor noauthorname noauthornameavailable various")

ORGANISATION_WORDS = SMALL_WORDS | word_set(
    """association book books bros brothers center centre co college committee company consortium council department
    dept editions etc gmbh group house inc institute international limited ltd national office pr press print printed
    printer printers printing pub publications published publisher publishers publishing sale society sold son sons
    study univ universitat universite university verlag"""
)
"""Too common in the names of organisations to show that two are the same."""

INSTITUTION_WORDS = word_set(
    """academy business center centre clinic college corporation department departamento departement dept dipartimento
    division economics engineering fakultat faculty faculte facultad foundation gmbh graduate hochschule hopital
    hospital inc informatics institut institute instituto istituto klinik klinikum laboratoire laboratories laboratory
    ltd management medical medicine polytechnic research school science sciences systems technology univ universidad
    universidade universita universitat universite universiteit universitet university usa институт университет"""
)
"""A name with one of these is an institution's, or part of an address, even where it was read as a person's."""

PLACE_WORDS = SMALL_WORDS | word_set("new san santa st saint etc")
"""Too common in the names of places to show that two are the same."""

MEETING_WORDS = word_set("conf conference congress meeting proc proceedings symp symposium workshop annual")
