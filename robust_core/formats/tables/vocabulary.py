"""The words of planners' tables, in English, Spanish, French, German, Dutch and a few more."""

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


def _index(spellings: Mapping[_Meaning, str]) -> dict[str, _Meaning]:
    return {squeeze(s): meaning for meaning, text in spellings.items() for s in text.split(",")}


_FILLERS = {"de", "del", "la", "le", "du", "des", "der", "van", "da", "di", "of", "the", "in", "en"}

GENERIC_NAMES = (
    "task,activity,tasks,activities,job,item,step,operation,work item,tarea,actividad,tâche,"
    "activité,vorgang,aufgabe,aktivität,tätigkeit,arbeitspaket,taak,activiteit,tarefa,atividade,"
    "attività,задача,작업,任务,タスク"
)
"""Headers of a column of names, or of ids if another column has the names."""

HEADERS = _index(
    {
        "id": "id,activity id,task id,task code,activity code,act id,job id,task no,task number,"
        "task #,activity no,activity number,identifier,code,key,no,nr,n,num,number,#,ref,s no,"
        "sr no,sl no,row,id tarea,id actividad,identificador,código,número,id tâche,n tâche,"
        "identifiant,nummer,vorgangsnummer,vorgangs nr,vorgangs id,kennung,lfd nr,taak id,"
        "taaknummer,номер,ид,번호,编号,标识号",
        "name": "name,task name,activity name,nombre,nombre de tarea,nombre de actividad,nom,"
        "nom de la tâche,nom de l'activité,vorgangsname,aufgabenname,naam,taaknaam,nome,"
        "nome da tarefa,nome attività,название,название задачи,이름,작업 이름,名称,任务名称,"
        "タスク名,title,task title,activity description,task description,libellé,intitulé,"
        "désignation,bezeichnung,titel,título,titre,description,descripción,beschreibung,"
        f"omschrijving,beschrijving,descrição,label,subject,{GENERIC_NAMES}",
        "duration": "duration,original duration,planned duration,at completion duration,"
        "scheduled duration,target drtn hr cnt,duración,durée,dauer,duur,duração,durata,"
        "длительность,기간,工期,期間,dur,od,doorlooptijd,remaining duration,time,activity time,"
        "expected time,normal time,processing time,tiempo,temps,zeit,tijd,days,working days,"
        "workdays,días,jours,tage,dagen,weeks,semanas,semaines,wochen,weken,hours,horas,heures,"
        "stunden,uren,months,length,estimate,effort,work",
        "predecessors": "predecessor details,predecessors,predecessor,pred,preds,pred list,"
        "depends on,dependencies,dependency,after,preceded by,prerequisites,requires,blocked by,"
        "predecesoras,depende de,prédécesseurs,antécédents,antériorités,tâches antérieures,"
        "vorgänger,abhängig von,voorafgaande taken,voorgangers,afhankelijk van,предшественники,"
        "선행 작업,前置任务,先行タスク,wbs predecessors,unique id predecessors",
        "successors": "successor details,successors,successor,succ,succ list,followed by,blocks,"
        "dependents,sucesoras,successeurs,nachfolger,opvolgende taken,opvolgers,후속 작업",
        "link_type": "link type,relationship type,relation type,dependency type,predecessor type,"
        "pred type,tipo de relación,type de lien,anordnungsbeziehung,relationship,relation",
        "lag": "lag,lag hr cnt,lead lag,desfase,posposición,décalage,zeitabstand,vertraging",
        "start": "start,start date,planned start,scheduled start,planned start date,begin,"
        "begin date,comienzo,inicio,fecha de inicio,fecha de comienzo,début,date de début,anfang,"
        "beginn,startdatum,anfangsdatum,starttermin,anfangstermin,begindatum,data de início,"
        "inizio,начало,시작일,시작,开始时间,開始日,start time,start day,early start,actual start,"
        "baseline start,from",
        "finish": "finish,finish date,end,end date,planned finish,scheduled finish,planned end,"
        "planned finish date,planned end date,fin,fecha de fin,fecha final,término,date de fin,"
        "ende,enddatum,endtermin,einde,eind,einddatum,fim,data de término,fine,окончание,종료일,"
        "完成时间,終了日,end time,early finish,actual finish,baseline finish,due date,to",
        "resources": "resource names,resources,resource,resource name,resource list,assigned to,"
        "assignee,assignees,required resources,nombres de los recursos,recursos,recurso,"
        "noms ressources,ressources,ressource,ressourcennamen,ressourcen,resourcenamen,middelen,"
        "nomes dos recursos,risorse,ресурсы,названия ресурсов,자원,资源名称,リソース名,"
        "resource type,crew,team,trade,equipment",
        "units": "units,resource units,quantity,qty,demand,resource demand,unidades,cantidad,"
        "unités,quantité,einheiten,anzahl,eenheden,aantal",
        "optimistic": "optimistic,best case,min duration,duration min,minimum duration,opt,"
        "minimum,min,best,low",
        "likely": "most likely,likely,realistic,más probable,plus probable,wahrscheinlich,"
        "meest waarschijnlijk,ml",
        "pessimistic": "pessimistic,worst case,max duration,duration max,maximum duration,pess,"
        "maximum,max,worst,high",
        "weight": "weight,delay cost,peso,poids,gewicht",
        "wbs": "outline number,outline,wbs,wbs code,wbs id,edt,número de esquema,"
        "numéro hiérarchique,psp,psp code,gliederungsnummer,overzichtsnummer,eap,сдр,개요 번호",
        "level": "outline level,level,nivel de esquema,nivel,niveau hiérarchique,niveau,"
        "gliederungsebene,ebene,overzichtsniveau",
        "group": "group,phase,wbs name,category,stage,section,grupo,fase,etapa,categoría,groupe,"
        "catégorie,lot,gruppe,kategorie,groep,categorie",
        "milestone": "milestone,is milestone,hito,jalon,meilenstein,mijlpaal,activity type,"
        "task type,type",
        "progress": "% complete,percent complete,activity % complete,progress,completion,complete,"
        "% done,status,activity status,status code,% completado,avance,progreso,estado,% achevé,"
        "avancement,statut,% abgeschlossen,fortschritt,% voltooid,voortgang,완료",
        "earliest_start": "earliest start,not before,release date",
        "pinned_start": "pinned start,fixed start",
        "constraint": "constraint type,primary constraint,constraint,tipo de restricción,"
        "type de contrainte,einschränkungsart,type beperking",
        "constraint_date": "constraint date,primary constraint date,fecha de restricción,"
        "date de contrainte,einschränkungstermin,datum van beperking",
    }
)
"""Where several columns name one field, the one listed first here wins."""

STEMS = {
    "optimistic": "optimis|otimis",
    "pessimistic": "pessimis|pesimis",
    "likely": "likely|probable|provavel|wahrscheinlich|waarschijnlijk|realist",
    "predecessors": "predec|preced|depend|anteced|anterior|vorgang?er|vorgaenger|voorafg|voorgang"
    "|abhangig|abhaengig|afhankel",
    "successors": "succes+[oe]|suces|nachfolg|opvolg",
    "duration": "durat|durac|duree|dauer|duur",
}
"""What gives away a header that is not listed."""

UNIQUE_IDS = _index({True: "uid,unique id,guid,id exclusivo,n° unique,einmalige nr,unieke id"})
CAPACITIES = _index(
    {
        True: "capacity,capacities,max units,maximum units,availability,available,limit,"
        "max units time,capacidad,capacidad máxima,disponibilidad,capacité,capacité max,"
        "disponibilité,kapazität,max einheiten,verfügbarkeit,capaciteit,max eenheden,beschikbaar"
    }
)
NOT_RESOURCES = re.compile(
    r"\b(u?id|no|nr|code|index|order|rank|row|seq|es|ef|ls|lf|tf|ff|te|var|std|sd|x|y|%|#|pct)\b"
    r"|cost|kost|cout|pri[cxjs]|preis|budget|presup|eur|usd|float|slack|holgura|marge|puffer"
    r"|speling|early|late|prior|prio|risk|ries|risq|risi|sprint|point|year|date|time|activit|task"
    r"|critic|kriti|percent|varia|deviat|score|value|total|note|remark|comment|parent|summary"
    r"|active|mode|crash|deadline|due|delay|buffer|project|revenue|amount|rate|color|baseline|%|#"
)
"""Numbers under such a header are no demand for a resource."""

UNITS = _index(
    {
        "minute": "m,min,mins,minute,minutes,minuto,minutos,minuten,minuut,분,分钟",
        "hour": "h,hr,hrs,hour,hours,hora,horas,heure,heures,std,stunde,stunden,u,uur,uren,ore,ч,"
        "시간,小时",
        "day": "d,dy,dys,day,days,wd,workday,workdays,working day,working days,business days,día,"
        "días,j,jr,jrs,jour,jours,t,tag,tage,tagen,at,arbeitstage,dag,dagen,werkdagen,g,giorno,"
        "giorni,д,дн,день,дня,дней,일,天,日,工作日,个工作日",
        "week": "w,wk,wks,week,weeks,s,sem,sems,sm,semana,semanas,semaine,semaines,wo,woche,"
        "wochen,weken,нед,주,周",
        "month": "mo,mon,mons,month,months,ms,mes,meses,mois,monat,monate,mnd,maand,maanden,мес",
    }
)
ELAPSED = re.compile(
    r"^(?:elapsed|calendar|kalender|fort(?:l|laufende)?|verstreken|e|f|v)(.+)$"
    r"|^(.+?)(?:transcurrid[oa]s?|trans|naturales|ecoulee?s?|calendaires|e|t)$"
)

LINK_TYPES = _index(
    {
        LinkType.FS: "FS,FC,FD,EA,BE,TI,FI,ОН,finish to start,finish start",
        LinkType.SS: "SS,CC,DD,AA,GB,II,НН,start to start,start start",
        LinkType.FF: "FF,EE,GE,TT,ОО,finish to finish,finish finish",
        LinkType.SF: "SF,CF,DF,AE,EB,IT,IF,НО,start to finish,start finish",
    }
)
NONE = _index({True: "na,n/a,none,nil,null,nan,ninguna,ninguno,aucun,aucune,keine,keiner,geen,"})
YES = _index({True: "yes,y,true,1,x,sí,oui,vrai,ja,wahr,waar,sim,verdadero"})
NO = _index({True: "no,n,false,0,non,faux,nein,falsch,nee,onwaar,não,falso,"})
MILESTONE = re.compile("mile|hito|jalon|meilenstein|mijlpaal")
TOTALS = _index({True: "total,totals,grand total,sum,summe,gesamt,totaal"})

STATUSES = _index(
    {
        Progress.FINISHED: "complete,completed,done,finished,closed,tk complete,completado,"
        "completada,terminado,terminada,finalizado,finalizada,terminé,terminée,achevé,achevée,"
        "fait,abgeschlossen,erledigt,fertig,voltooid,gereed,klaar,afgerond",
        Progress.STARTED: "in progress,started,ongoing,tk active,en curso,en progreso,en proceso,"
        "en cours,in arbeit,in bearbeitung,begonnen,bezig,gestart,in uitvoering",
    }
)
CONSTRAINTS = _index(
    {
        Constraint.START_FROM: "start no earlier than,start on or after,snet,no comenzar antes del,"
        "début au plus tôt le,anfang nicht früher als,niet eerder beginnen dan",
        Constraint.FINISH_FROM: "finish no earlier than,finish on or after,fnet,"
        "no finalizar antes del,fin au plus tôt le,ende nicht früher als,niet eerder eindigen dan",
        Constraint.START_ON: "must start on,start on,mandatory start,mso,debe comenzar el,"
        "doit commencer le,muss anfangen am,moet beginnen op",
        Constraint.FINISH_ON: "must finish on,finish on,mandatory finish,mfo,debe finalizar el,"
        "doit finir le,muss enden am,moet eindigen op",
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
