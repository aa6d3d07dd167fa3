"""The words of cut lists, without capitals or accents. Mostly English, German, French and Spanish."""

import re
import unicodedata


def folded(text: str) -> str:
    """Text for comparing: no capitals, accents or spare spaces."""
    if not text.isascii():
        text = "".join(
            c for c in unicodedata.normalize("NFKD", text) if unicodedata.category(c) not in ("Mn", "Cf")
        )
    return " ".join(text.casefold().split())


def words_of(header: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", header[:200]).replace("''", '"').replace("″", '"')
    return re.findall(r"[^\W\d_]+|\d+|\"", folded(spaced))


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _listed(text: str) -> list[str]:
    return text.split(", ")


WIDTH = _words(
    "width widths wide wid breite largeur larg ancho anchura larghezza breedte largura bredd bredde szerokosc ширина"
)
LENGTH = _words(
    "length lengths len long lange laenge longueur largo longitud lunghezza lengte comprimento langd dlugosc длина "
    "height heights high ht hohe hoehe hauteur haut alto altura altezza hoogte высота"
)
THICKNESS = _words(
    "thickness thick thk dicke starke staerke materialstarke epaisseur ep espesor grosor grueso spessore dikte"
)
QUANTITY = _words(
    "quantity quantities qty qnty quant copies count pcs demand amount anzahl anz menge stuck stueck stk stck "
    "stuckzahl stueckzahl quantite qte qt nb nbre exemplaires cantidad cant ctd uds copias quantita aantal "
    "quantidade qtd antal ilosc количество"
)
MATERIAL = _words("material materials werkstoff materiau materiaux matiere materiale materiaal материал")
GRAIN = _words("grain maserung maserrichtung faserrichtung faser furnierrichtung fil veinage veta venatura")
ROTATE = _words(
    "rotate rotation rotations rotatable rotating canrotate allowrotation turn turnable drehbar drehen drehung "
    "rotierbar pivoter pivotable tourner rotacion rotar girar giro girable rotable"
)
LETTERS = {"w": "width", "b": "width", "l": "length", "h": "length", "t": "thickness", "q": "quantity"}

TO_CUT = _words(
    "raw cut cutting rough blank roh zuschnitt zuschnitts brut brute debit coupe corte bruto bruta"
)
"""A size so marked is the one to cut, and is preferred to a plain or finished one."""
FINISHED = _words("finished finish final net fertig fini finie finale acabado neto")
FILLER = _words(
    "part parts piece pieces panel item of the teil teile bauteil de du des la d del pieza piezas panneau en"
)
ELSEWHERE = _words(
    "edge edges edging band banding sheet sheets stock roll strip kerf trim blade cost price kante kanten chant "
    "chants canto cantos area"
)
"""With one of these, a header is about something other than the part itself."""
NEGATIONS = _words(
    "no not non cannot dont never ignore lock locked fixed disable prevent forbid nicht kein keine ohne gesperrt "
    "ignorieren sans pas ignorer interdite sin ignorar"
)

NAMES = _listed(
    "name, label, partname, bezeichnung, designation, nom, nombre, etiqueta, benennung, libelle, nome, naam, "
    "description, desc, beschreibung, descripcion, denominacion, etiquette, title, part, piece, item, panel, "
    "teil, bauteil, pieza, reference, ref, repere, referencia, code, id, pos, no, nr, number"
)
"""Best first."""

PHRASES = {
    phrase: role
    for role, phrases in {
        "size": "size, sizes, dimensions, dimension, masse, mass, abmessung, abmessungen, grosse, taille, medidas, "
        "medida, dimensiones, tamano",
        "quantity": "pieces, piezas, unidades, number of pieces, number of parts, no of pieces, no of parts, no off, "
        "nombre de pieces, numero de piezas",
        "unit": "unit, units, einheit, unite, unidad, uom",
        "locked": "oriented, locked, fixed, lock, fixed orientation, lock orientation, orientation locked",
        "enabled": "enabled, enable, active, include, included, use, aktiv, aktiviert, actif, activo, activa, "
        "activado, habilitado, incluir, inclure",
        "disabled": "disabled, disable, inactive, exclude, excluded, skip, ignore, inaktiv, deaktiviert, inactif, "
        "desactive, inactivo, desactivado",
        "type": "type",
    }.items()
    for phrase in _listed(phrases)
}
PERHAPS_QUANTITY = _words("nombre number num n units zahl")

TICKS = _words("x ✓ ✔ ☑")
YES = TICKS | _words("1 1.0 1,0 true t yes y on ja j wahr oui o vrai si s verdadero allowed enabled active")
NO = _words("0 0.0 0,0 false f no n off nein falsch non faux falso none - – ☐ disabled inactive locked fixed")
GRAIN_NONE = NO | _words("any free n/a keine kein ohne egal aucun aucune sans ninguna ninguno sin")
GRAIN_ALONG = YES | _words(
    "l length lengthwise long along vertical v height langs laengs lange longueur longitudinal largo"
)
GRAIN_ACROSS = _words(
    "w width widthwise across cross crosswise horizontal quer breite largeur transversal ancho"
)
TOTALS = _words("total totals subtotal sum summe gesamt zwischensumme somme totaux suma totales")
