"""The words of planners' headers, in English, Spanish, French, German, Dutch and a few more."""

import re

from robust_core.formats.tables.vocabulary import fold, index


def _set(text: str) -> frozenset[str]:
    return frozenset(fold(text).split())


GENERIC_NAMES = (
    "task,activity,tasks,activities,job,item,step,operation,work item,tarea,actividad,tâche,"
    "activité,vorgang,aufgabe,aktivität,tätigkeit,arbeitspaket,taak,activiteit,tarefa,atividade,"
    "attività,задача,작업,任务,タスク,work package,tareas,actividades,tâches,activités,zadanie"
)
"""Headers of a column of names, or of ids if another column has the names."""
SUBTASKS = index({True: "subtask,subtasks,sub activity,subtarea,sous-tâche,unteraufgabe,subtaak"})

HEADERS = index(
    {
        "id": "issue key,id,activity id,task id,task code,activity code,act id,job id,task no,"
        "task number,task #,activity no,activity number,identifier,code,key,no,nr,n,num,number,#,"
        "ref,s no,sr no,sl no,row,id tarea,id actividad,identificador,código,número,id tâche,"
        "n tâche,identifiant,nummer,vorgangsnummer,vorgangs nr,vorgangs id,kennung,lfd nr,taak id,"
        "taaknummer,номер,ид,번호,编号,标识号,issue id,item id,work item key,pos,lp,序号",
        "name": "name,task name,activity name,nombre,nombre de tarea,nombre de actividad,nom,"
        "nom de la tâche,nom de l'activité,vorgangsname,aufgabenname,naam,taaknaam,nome,"
        "nome da tarefa,nome attività,название,название задачи,이름,작업 이름,名称,任务名称,"
        "タスク名,item name,summary,zusammenfassung,resumen,résumé,title,task title,"
        "activity description,task description,libellé,intitulé,"
        "désignation,bezeichnung,titel,título,titre,description,descripción,beschreibung,"
        f"omschrijving,beschrijving,descrição,label,subject,{GENERIC_NAMES}",
        "duration": "duration,original duration,planned duration,at completion duration,"
        "scheduled duration,target drtn hr cnt,duración,durée,dauer,duur,duração,durata,"
        "длительность,기간,工期,期間,dur,od,doorlooptijd,time,activity time,"
        "expected time,normal time,processing time,tiempo,temps,zeit,tijd,days,working days,"
        "workdays,días,jours,tage,dagen,weeks,semanas,semaines,wochen,weken,hours,horas,heures,"
        "stunden,uren,months,length,estimate,arbeitstage,werktage,werkdagen,kalendertage,"
        "czas trwania,varaktighet,varighed,varighet,süre,doba trvání,"
        "kalenderdagen,giorni,minutes,seconds,time to complete,days to complete,"
        "days to finish",
        "work": "effort,work,original estimate,time estimate,aufwand,arbeit,trabajo,esfuerzo,"
        "travail,man days,person days,man hours,person hours,ursprüngliche schätzung",
        "unit": "unit,duration unit,duration units,time unit,time units,uom,unit of measure,"
        "unidad,unité,einheit,zeiteinheit,eenheid,lag unit,lag units",
        "predecessors": "predecessor details,predecessors,predecessor,pred,preds,pred list,"
        "depends on,dependencies,dependency,after,preceded by,prerequisites,requires,blocked by,"
        "predecesoras,depende de,prédécesseurs,antécédents,antériorités,tâches antérieures,"
        "vorgänger,abhängig von,voorafgaande taken,voorgangers,afhankelijk van,предшественники,"
        "선행 작업,前置任务,先行タスク,wbs predecessors,unique id predecessors,dependent on,"
        "depends upon,depend on,depends,deps,dépend de,hängt ab von,hangt af van,dipende da,"
        "inward issue link blocks,is blocked by,blockers,blocker,prerequisite,prereq,prereqs,"
        "follows,follows on from,succeeds,waits for,waiting on,waiting for,needs,previous,prior,"
        "comes after,start after,starts after,driven by,upstream,después de,sigue a,après,nach,"
        "folgt auf,voraussetzung,voraussetzungen,volgt op,precedido por,precedida por,précédé par,"
        "précédée par,bloqueado por,bloqué par,blockiert durch,requiere,prérequis,requisitos,"
        "vorg,poprzedniki,föregående,öncüller,předchůdci,"
        "зависит от,紧前工作,紧前任务,先行作業",
        "successors": "successor details,successors,successor,succ,succ list,followed by,blocks,"
        "dependents,sucesoras,successeurs,nachfolger,opvolgende taken,opvolgers,후속 작업,"
        "outward issue link blocks,blocking,is blocking,precedes,precede a,antecede a,comes before,"
        "leads to,feeds,feeds into,drives,enables,unlocks,unblocks,triggers,next,followers,"
        "required by,required for,needed by,needed for,succeeded by,succeeding,downstream,"
        "depended on by,finish before,must finish before,must precede,seguida por,seguido por,"
        "siguiente,siguientes,bloquea,suivi par,suivie par,suivante,suivantes,bloque,"
        "gefolgt von,blockiert,gevolgd door,gaat vooraf aan,geht voraus,последователи,后续任务,"
        "紧后工作,後続タスク",
        "from_event": "from node,start node,i node,node i,tail,tail event,tail node,from event,"
        "start event",
        "to_event": "to node,end node,finish node,j node,node j,head event,head node,to event,"
        "end event,finish event",
        "link_type": "link type,relationship type,relation type,dependency type,predecessor type,"
        "pred type,tipo de relación,type de lien,anordnungsbeziehung,relationship,relation",
        "lag": "lag,lag hr cnt,lead lag,lag lead,desfase,posposición,décalage,zeitabstand,"
        "vertraging,link lag,predecessor lag,dependency lag",
        "lead": "overlap,lead",
        "start": "start,start date,planned start,scheduled start,planned start date,begin,"
        "begin date,comienzo,inicio,fecha de inicio,fecha de comienzo,début,date de début,anfang,"
        "beginn,startdatum,anfangsdatum,starttermin,anfangstermin,begindatum,data de início,"
        "inizio,начало,시작일,시작,开始时间,開始日,start time,start day,early start,starts,"
        "starting,startwoche,startweek,starttag,开始日期,дата начала,commence,from,"
        "von,desde,vanaf",
        "finish": "finish,finish date,end,end date,planned finish,scheduled finish,planned end,"
        "planned finish date,planned end date,fin,fecha de fin,fecha final,término,date de fin,"
        "ende,enddatum,endtermin,einde,eind,einddatum,fim,data de término,fine,окончание,종료일,"
        "完成时间,終了日,end time,early finish,ends,finishes,ending,endwoche,eindweek,endtag,"
        "结束日期,结束时间,дата окончания,finalización,completion date,due date,due,due on,"
        "target date,"
        "fälligkeitsdatum,fecha de vencimiento,date d'échéance,to,until,bis,hasta,tot",
        "dates": "timeline,dates,date range,date,period,zeitraum,fechas,période",
        "resources": "resource names,resources,resource,resource name,resource list,assigned to,"
        "assignee,assignees,required resources,nombres de los recursos,recursos,recurso,"
        "noms ressources,ressources,ressource,ressourcennamen,ressourcen,resourcenamen,middelen,"
        "nomes dos recursos,risorse,ресурсы,названия ресурсов,자원,资源名称,リソース名,"
        "resource type,crew,team,trade,equipment,person,people,ressourcenname,nombre del recurso,"
        "nom de la ressource,resourcenaam,équipe,equipo,zasoby",
        "units": "units,resource units,quantity,qty,demand,resource demand,unidades,cantidad,"
        "unités,quantité,einheiten,anzahl,eenheden,aantal,assignment units",
        "optimistic": "optimistic,best case,min duration,duration min,minimum duration,opt,"
        "minimum,min,best,low",
        "likely": "most likely,likely,realistic,más probable,plus probable,wahrscheinlich,"
        "meest waarschijnlijk,ml",
        "pessimistic": "pessimistic,worst case,max duration,duration max,maximum duration,pess,"
        "maximum,max,worst,high",
        "weight": "weight,delay cost,peso,poids,gewicht",
        "wbs": "outline number,outline,wbs,wbs code,wbs id,edt,número de esquema,wbs #,wbs no,"
        "wbs number,numéro hiérarchique,psp,psp code,gliederungsnummer,overzichtsnummer,eap,сдр,"
        "개요 번호",
        "level": "outline level,level,nivel de esquema,nivel,niveau hiérarchique,niveau,"
        "gliederungsebene,ebene,overzichtsniveau,wbs level,indent,indent level",
        "parent": "parent key,parent id,parent task id,parent,parent task,parent item,parent issue,"
        "parent activity,parent name,parent wbs,parent summary,epic link,"
        "tarea principal,tarea padre,padre,tâche parente,tâche mère,übergeordnet,"
        "übergeordnete aufgabe,übergeordneter vorgang,bovenliggende taak,hoofdtaak,tarefa pai",
        "group": "group,phase,wbs name,category,stage,section,grupo,fase,etapa,categoría,groupe,"
        "catégorie,lot,gruppe,kategorie,groep,categorie,section column,wbs path",
        "milestone": "milestone,is milestone,hito,jalon,meilenstein,mijlpaal,activity type,"
        "task type,type,row type,item type,issue type,tipo,typ",
        "summary": "is summary,summary task,sammelvorgang,récapitulative,samenvatting",
        "active": "active,aktiv,activo,actif,actief",
        "priority": "priority,leveling priority,prioridad,priorité,priorität,prioriteit",
        "progress": "% complete,percent complete,activity % complete,progress,completion,complete,"
        "% done,status,activity status,status code,% completado,avance,progreso,estado,% achevé,"
        "avancement,statut,% abgeschlossen,fortschritt,% voltooid,voortgang,완료,done,completed,"
        "percent done,pct complete,percentage complete,% completed,duration % complete,"
        "physical % complete,status category,task status,erledigt,fertig,fertigstellungsgrad,"
        "state,% comp,gereed,% concluído,% concluída,stato,进度,進捗,진행률",
        "actual_start": "act start date,started,started on,started at,date started,istbeginn,"
        "iststart,istanfang",
        "actual_finish": "act end date,completed at,completed on,date completed,completed date,"
        "finished on,resolved,resolution date,istende,erledigt am",
        "actual_duration": "istdauer",
        "remaining": "remaining,remain drtn hr cnt,rd,restdauer,remaining estimate,restante",
        "status_date": "status date,data date,as of,as at,as of date,progress date,progress as of,"
        "status as of,cut-off date,fecha de estado,fecha de corte,date d'état,statusdatum,stichtag",
        "promised_start": "promised start,bl project start,bl1 start,geplanter basisanfang",
        "deadline": "deadline,finish by,must finish by,fecha límite,échéance,date limite,frist",
        "earliest_start": "earliest start,not before,release date,start no earlier than",
        "pinned_start": "pinned start,fixed start,must start on",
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
    "|abhangig|abhaengig|afhankel|prerequi",
    "successors": "succes+[oe]|suces|nachfolg|opvolg",
    "duration": "durat|durac|duree|dauer|duur",
}
"""What gives away a word that is not listed."""

NEUTRAL = _set(
    "a an and or of the in en de del la le l d du des der die van da di do dos el los las s is its "
    "task tasks activity activities act job item work step project tarea tareas actividad "
    "actividades tâche tâches activité activités vorgang vorgänge aufgabe aufgaben taak taken "
    "tarefa tarefas atividade atividades attività id ids no nr n num number numbers # code codes "
    "name names key keys row rows line ref list details wbs uid unique comma separated immediate "
    "immediately direct directly inmediata inmediatas inmediato immédiat immédiats immédiates "
    "direkte direkter unmittelbare hard link links date dates fecha datum data time timeline "
    "termin plan planned planning scheduled schedule original orig target estimated estimate est "
    "expected anticipated proposed forecast projected current normal base nominal mean average avg "
    "standard total net required needed approx default planificada planificado planeada planeado "
    "prevista previsto programada programado estimada estimado esperada esperado prévu prévue "
    "prévisionnel prévisionnelle planifié planifiée estimé estimée geplant geplante geplanter "
    "geplantes soll geschätzte gepland geplande geschatte verwachte planejada planejado stimata "
    "working business period periods unit units most más plus meest case value optional if any "
    "dd mm yy yyyy mmm jj aaaa tt jjjj hh utc iso inclusive incl calculated auto "
    "te t scenario "
    "on site fs ss ff sf early calendar elapsed kalender calendario naturales calendaires corridos "
    "hábiles laborables laborales úteis ouvrés ouvrables lavorativi"
)
"""Words that change nothing about which field a header names."""
EXCLUSIVE = _set("exclusive excl excluded exklusiv exklusive exkl exclusivo exclu exclue exclusief")
INCLUSIVE = _set(
    "inclusive incl included inklusiv inklusive inkl inclusivo inclus incluse inclusief"
)
"""What a header may say of the day of a finish."""
QUALIFIERS = {
    "actual": _set(
        "actual actuals real reales réel réelle ist tatsächlich tatsächliche tatsächlicher "
        "tatsächliches aktueller aktuelles aktuelle werkelijk werkelijke effettivo effettiva "
        "effectif effective spent logged taken факт фактическое 实际 実績 실제"
    ),
    "baseline": _set("baseline bl basis basisplan basislijn référence promised contract"),
    "remaining": _set("remaining rem left restante restant verbleibende rest resterende"),
}
OTHER_MEASURES = re.compile(
    r"\b(type|count|factor|variance|var|deviation|std|sd|float|slack|delay|late|latest|cost|crash"
    r"|crashed|ratio|difference|diff|overrun|saved|status|notes?|comments?|reason|risk|location"
    r"|place|chainage|station|km|relates|cloners|duplicate|overdue|buffer|format|sprint date"
    r"|budget|price"
    r"|variacion|ecart|abweichung|spatest\w*|tardio)\b|%"
)
"""With one of these a header speaks of something else than the field that it mentions."""
OWNED_BY = re.compile(r"(?<=\w) (of|to|for|de|du|von|fur|zu|van|voor|para|pour|di|a)\Z")
"""`Predecessor of` lists successors."""
ROLES = re.compile(
    "predec|succes+[oe]|suces|vorga|nachfolg|voorgang|opvolg|prerequi|prereq|voraussetzung"
    r"|dependency|blocker|antecedent|\bpreds?\b"
)
PHRASES = {
    **dict.fromkeys(("subtask of", "sub task of", "part of", "child of"), "parent"),
    **dict.fromkeys(("suivi de", "suivie de"), "successors"),
}
"""Headers whose meaning lies in a word that is dropped elsewhere."""
EITHER_WAY = {
    "successors": re.compile(r"\b(before|antes|avant|vor|following|subsequent)\b|\Aprecede\Z"),
    "predecessors": re.compile(
        r"\A(links?|linked( to| tasks)?|logic|sequence|relations|relationships|liens|vinculos"
        r"|verknupfungen|dependent( tasks?| activit\w+)?)\Z"
    ),
}
"""Headers of links that people use in both directions, by the more usual one."""

UNIQUE_IDS = index({True: "uid,unique id,guid,id exclusivo,n° unique,einmalige nr,unieke id"})
CAPACITIES = index(
    {
        True: "capacity,capacities,max units,maximum units,availability,available,limit,"
        "max units time,capacidad,capacidad máxima,disponibilidad,capacité,capacité max,"
        "disponibilité,kapazität,max einheiten,verfügbarkeit,capaciteit,max eenheden,beschikbaar"
    }
)
NOT_NAMES = re.compile(
    r"note|comment|remark|owner|respons|assign|lead|email|url|link|status|colou?r|creat|modif"
    r"|updat|bemerk|notiz|observ|coment|opmerk|contractor|location|report|guid"
    r"|\bwho\b|\btags?\b"
)
NOT_LINKS = re.compile("relat|similar|duplic|clon|see also|subitem|subtask|child")
NOT_RESOURCES = re.compile(
    r"\b(u?id|no|nr|code|index|order|rank|row|seq|es|ef|ls|lf|tf|ff|te|var|std|sd|x|y|%|#|pct)\b"
    r"|cost|kost|cout|pri[cxjs]|preis|budget|presup|\beur\b|usd|float|slack|holgura|marge|puffer"
    r"|speling|earl[yi]|late(st)?\b|prior|prio|risk|ries|risq|risi|sprint|point|year|date|time|activit|task"
    r"|critic|kriti|percent|varia|deviat|score|value|total|note|remark|comment|parent|summary"
    r"|active|mode\b|crash|deadline|due|delay|buffer|revenue|amount|rate\b|color|baseline|%"
    r"|\w (loads|trips|lifts|moves|deliveries|visits|cycles|runs)\Z"
    r"|\A(floor|storey|story|level|zone|area|room|block|building|sector|phase|stage|lot|plot|bay"
    r"|quarter|chapter|tier|layer|tower|number|factor|page|version|rev|revision|size|complexity"
    r"|difficulty|impact|importance|severity|etage|geschoss|stockwerk|piso|planta|verdieping"
    r"|quantity|qty|volume|project|meter|metre|container|order|defect|error|door|window)"
    r"s?( no| nr)?\Z"
)
"""Numbers under such a header are no demand for a resource."""
RESOURCES = re.compile(
    r"\b(r|res|rsrc|k) ([0-9]+|[a-z])\b|resou?rc|ressourc|recurs|risors|crew|gang|team|staff"
    r"|labou?r|manpower|worker|people|person|headcount|\bftes?\b|\bmen\b|operat(or|ive)|crane"
    r"|hoist|excavat|digger"
    r"|truck|lorr[yi]|dozer|loader|forklift|pump|\brigs?\b|machin|equip|scaffold|mixer|roller"
    r"|engineer|develop|\b(dev|qa|ba|pm|ux)s?\b|tester|designer|analyst|architect|manager|technic"
    r"|carpenter|joiner|mason|bricklayer|plumber|electric|painter|welder|fitter|roofer|plasterer"
    r"|rigger|driver|mechanic|surveyor|inspector|supervisor|forem[ae]n|helper|writer|editor"
    r"|(back|front) ?end|devops|skilled|unskilled|artist|nurse|cleaner|vehicle|\bvans?\b"
    r"|specialist|consultant|fixer|installer|tiler|glazier|programmer|arbeiter|kolonne|kran|bagger"
    r"|monteur|maurer|elektri|maler|obrer|operari|cuadrilla|grua|peon|albanil|ouvrier|grue|macon"
    r"|\b(labs?|plant|mewps?|jcbs?|tbms?|cnc|lathes?|kilns?|ovens?|press(es)?|barges?|tugs?"
    r"|squads?|drills?|robots?|bench(es)?|crafts?|trades|cooks?|chefs?|guards?|pilots?|clerks?"
    r"|dbas?)\b"
    r"|laborator|telehandler|compressor|generator|compactor|tractor|grader|paver|dumper|backhoe"
    r"|bobcat|winch|gantry|(boom|scissor) lift|erector|wright|smith|apprentice|assistant|doctor"
    r"|auditor|coordinator|administrator|translator|decorator|fabricator|insulator|accountant"
    r"|ingenieur|ingenier|chauffeur|soudeur|plombier|peintre|schweiss|zimmer(er|leute)|schlosser"
    r"|\A(legal|marketing|support|design|it|ops|civils?|mep|hvac|studio|workshop|finance|sales)\Z"
    r"|sparks|chipp(y|ies)|brickies|picker|weld(ing)? sets?"
    r"|ploeg|kraan|timmer|metsel|operai|pedreir|servente|\w{3}(ers|ists|ians|eros|eurs|[st]men)\b"
)
"""Numbers under such a header are."""
