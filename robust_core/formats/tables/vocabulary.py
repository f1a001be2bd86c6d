"""The words in planners' cells, in English, Spanish, French, German, Dutch and a few more."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import TypeVar

from robust_core.formats.drafts import Constraint, Progress
from robust_core.model import LinkType

_Meaning = TypeVar("_Meaning")

ESTIMATES = ("optimistic", "likely", "pessimistic")


def fold(text: str) -> str:
    """Lower case without accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters))


def words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+|[%#]", fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200])))


@lru_cache(4096)
def squeeze(text: str) -> str:
    """What is left of a label when case, accents, spaces, signs and articles do not count."""
    return "".join(word for word in words(text) if word not in _FILLERS) or "".join(words(text))


def with_hours_spelled(title: str) -> str:
    """In a German header Std. is hours. In others it is a standard, or its deviation."""
    is_german = re.search("(?i)dauer|zeit|abstand|aufwand|arbeit|versatz", title)
    return re.sub(r"(?i)\bstd\b\.?(?![ .-]*abw)", "Stunden", title) if is_german else title


def index(spellings: Mapping[_Meaning, str]) -> dict[str, _Meaning]:
    return {squeeze(s): meaning for meaning, text in spellings.items() for s in text.split(",")}


_FILLERS = {"de", "del", "la", "le", "du", "des", "der", "van", "da", "di", "of", "the", "in", "en"}

UNITS = index(
    {
        "second": "sec,secs,second,seconds,segundos,secondes,sekunden,seconden,秒",
        "minute": "m,min,mins,minute,minutes,minuto,minutos,minuten,minuut,분,分钟",
        "hour": "h,hr,hrs,hour,hours,hora,horas,heure,heures,std,stunde,stunden,u,uur,uren,ore,ч,"
        "시간,小时",
        "day": "d,dy,dys,day,days,wd,workday,workdays,working day,working days,business days,día,"
        "días,j,jr,jrs,jour,jours,t,tag,tage,tagen,at,arbeitstage,dag,dagen,werkdagen,g,giorno,"
        "work day,work days,business day,bd,werktage,arbeitstag,werkdag,días hábiles,dias úteis,"
        "días laborables,días laborales,jours ouvrés,jours ouvrables,giorni lavorativi,dni,"
        "giorni,д,дн,день,дня,дней,일,天,日,工作日,个工作日",
        "week": "w,wk,wks,week,weeks,s,sem,sems,sm,semana,semanas,semaine,semaines,wo,woche,"
        "wochen,weken,kw,cw,settimana,settimane,недели,недель,нед,주,周",
        "month": "mo,mon,mons,month,months,ms,mes,meses,mois,monat,monate,mnd,maand,maanden,мес,"
        "mese,mesi,monaten",
        "year": "yr,yrs,year,years,año,años,ans,année,années,jahr,jahre,jaar,jaren,anni",
    }
)
ELAPSED = re.compile(
    r"^(?:elapsed|calendar|cal|kalender|fort(?:l|laufende)?|verstreken|e|f|v)(.+)$"
    r"|^(.+?)(?:transcurrid[oa]s?|trans|naturales|ecoulee?s?|calendaires?|calendarios?|corridos"
    r"|solari|calendar|elapsed|e|t)$"
)

LINK_TYPES = index(
    {
        LinkType.FS: "FS,FC,FD,EA,BE,TI,FI,ОН,finish to start,finish start",
        LinkType.SS: "SS,CC,DD,AA,GB,II,НН,start to start,start start",
        LinkType.FF: "FF,EE,GE,TT,ОО,finish to finish,finish finish",
        LinkType.SF: "SF,CF,DF,AE,EB,IT,IF,НО,start to finish,start finish",
    }
)
NONE = index({True: "na,n/a,none,nil,null,nan,ninguna,ninguno,aucun,aucune,keine,keiner,geen,"})
UNDECIDED = index({True: "tbd,tbc,tba,unknown,unassigned,not assigned,offen,à définir,por definir"})
YES = index({True: "yes,y,true,1,x,sí,oui,vrai,ja,wahr,waar,sim,verdadero"})
NO = index({True: "no,n,false,0,non,faux,nein,falsch,nee,onwaar,não,falso,"})
MILESTONE = re.compile("mile|hito|jalon|meilenstein|mijlpaal")
SUMMARY = re.compile(
    r"(wbs|project)?(summary|group|phase|heading|header|section|stage)(task|row)?|wbs|ttwbs"
    r"|levelofeffort|levele?effort|ttloe|sammelvorgang|gruppe|grupo|groupe|groep|fase|(tarea)?resumen"
    r"|(tache)?recapitulative|samenvattings?taak"
)
"""A type of row that is no work of its own."""
TOTAL = re.compile(
    r"\b((sub|sous|grand)?tota(l|ls|al|le|les|li|ux)|\w{0,8}summe|sum|suma|somme|(ins)?gesamt\w*"
    r"|итого|всего|razem|toplam)\b|[合小总総]计|[合小総]計|[합소]계"
)
CANCELLED = index(
    {True: "cancelled,canceled,won't do,cancelado,cancelada,annulé,annulée,storniert"}
)
TICKS = frozenset("✓✔☑✅")
ACTUAL_MARK = re.compile(r"(?<=[0-9Mm ])A\*?\Z")

STATUSES = index(
    {
        Progress.FINISHED: "complete,completed,done,finished,closed,tk complete,completado,"
        "completada,terminado,terminada,finalizado,finalizada,terminé,terminée,achevé,achevée,"
        "fait,abgeschlossen,erledigt,fertig,voltooid,gereed,klaar,afgerond,resolved,hecho,"
        "concluído,concluída,completato,completata,завершено,完成,已完成,完了,완료",
        Progress.STARTED: "in progress,started,ongoing,tk active,en curso,en progreso,en proceso,"
        "en cours,in arbeit,in bearbeitung,begonnen,bezig,gestart,in uitvoering,active,wip,"
        "underway,doing,working on it,in review,em andamento,in corso,läuft,进行中,進行中,진행중",
        Progress.WAITING: "not started,to do,planned,pending,open,backlog,future task,tk not start,"
        "pendiente,no iniciado,no iniciada,à faire,non commencé,nicht begonnen,offen,niet gestart",
    }
)
CONSTRAINTS = index(
    {
        Constraint.START_FROM: "start no earlier than,start on or after,snet,no comenzar antes del,"
        "début au plus tôt le,anfang nicht früher als,niet eerder beginnen dan",
        Constraint.FINISH_FROM: "finish no earlier than,finish on or after,fnet,"
        "no finalizar antes del,fin au plus tôt le,ende nicht früher als,niet eerder eindigen dan",
        Constraint.START_ON: "must start on,start on,mandatory start,mso,debe comenzar el,"
        "doit commencer le,muss anfangen am,moet beginnen op",
        Constraint.FINISH_ON: "must finish on,finish on,mandatory finish,mfo,debe finalizar el,"
        "doit finir le,muss enden am,moet eindigen op",
        Constraint.START_BY: "start no later than,start on or before,snlt,no comenzar después del,"
        "début au plus tard le,anfang nicht später als,niet later beginnen dan",
        Constraint.LATEST: "finish no later than,finish on or before,fnlt,no finalizar después del,"
        "fin au plus tard le,ende nicht später als,niet later eindigen dan",
        Constraint.LATE: "as late as possible,alap,lo más tarde posible,le plus tard possible,"
        "so spät wie möglich,zo laat mogelijk",
        None: "as soon as possible,asap,lo antes posible,dès que possible,so früh wie möglich,"
        "zo snel mogelijk,none,",
    }
)
WEEKDAYS = (
    r"mo|lun|ma\b|maan",
    r"tue|mar|di\b|die|din",
    "we|mi|mer|wo",
    r"thu|j[ue]|do\b|don",
    "fr|v",
    "sa|za",
    "su|dom|dim|so|zo",
)
MONTHS = (
    "jan|ene|gen",
    "feb|fev",
    "mar|mrz|mrt|maa|maer",
    "apr|abr|avr",
    "ma[yi]|mei|mag",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|ago|aou",
    "se[pt]",
    "o[cku]t|ott",
    "nov",
    "de[cz]|dic",
)
