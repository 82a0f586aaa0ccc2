"""Yes and no, a part's status and the names for a single piece, as people and programs write them.

The words are compared by `name_key`, so they stand here without case, spaces and accents.
"""

from planner.inputs.names import name_key
from planner.inputs.values.codes import cell_text

FEW_VALUES = 60
"""A column of flags, statuses or types has no more distinct values than this."""


def word_keys(words: str) -> frozenset[str]:
    return frozenset(map(name_key, words.split()))


_YES = word_keys(
    "yes y true t 1 x checked ja j wahr waar oui vrai si s sim verdadero verdadeiro vero"
)
_YES |= word_keys("tak ano evet igen kyllä да 是")
_NO = word_keys("no n false f 0 unchecked nein falsch nee onwaar nej nei non faux não falso")
_NO |= word_keys("nie ne hayır nem ei нет 否")

PIECES = word_keys(
    """ea each pc pcs pce piece pieces st stk stck stück stuk stuks unit units un und unid u nos no
    nr pz pza pieza piezas pç peça unidad unidade unidades unité unités h87 c62 szt ks"""
)

_STATUSES = {
    "active": """active act released approved current live normal new ok open enabled available
        stocked stock inuse inproduction production standard valid sellable phasein aktiv
        freigegeben actif activo ativo attivo actief""",
    "phase out": """phaseout phasingout phasedout beingphasedout runout runningout rundown
        selloff sellout useup whilestockslast obsolescent tobediscontinued auslauf auslaufend
        auslaufteil uitloop uitlopend findesérie enextinction enextinción""",
    "obsolete": """obsolete obs discontinued inactive notactive disabled deleted archived dead
        retired withdrawn scrapped cancelled canceled obsolet inaktiv veraltet gelöscht ausgelaufen
        inactif supprimé arrêté obsoleto obsoleta inactivo inativo descatalogado descontinuado
        discontinuado vervallen inactief""",
}
_DOUBTFUL_STATUSES = {
    "phase out": """endoflife eol lasttimebuy ltb nrnd superseded replaced donotorder donotreorder
        noreorder purchasingblocked blockedforpurchasing blockedforprocurement findevie""",
    "obsolete": "blocked gesperrt bloqué bloqueado geblokkeerd bloccato",
}
STATUS_OF = {
    key: status
    for words in (_STATUSES, _DOUBTFUL_STATUSES)
    for status, text in words.items()
    for key in word_keys(text)
}
DOUBTFUL_STATUSES = word_keys(" ".join(_DOUBTFUL_STATUSES.values()))
"""Words that some companies use in another sense, such as a block that is soon lifted."""


def word_key(value: object) -> str:
    return name_key(cell_text(value))


def read_flag(value: object) -> bool | None:
    """None if the cell says neither yes nor no."""
    if cell_text(value) in ("✓", "✔", "☑", "*"):
        return True
    key = word_key(value)
    return True if key in _YES else False if key in _NO else None
