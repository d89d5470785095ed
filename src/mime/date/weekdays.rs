//! The names of the weekdays in European languages, all of which put the day before the month.

const ENGLISH: &str = "monday tuesday wednesday thursday friday saturday sunday";

const OTHERS: [&str; 18] = [
    "montag dienstag mittwoch donnerstag freitag samstag sonntag",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "lunes martes miércoles miercoles jueves viernes sábado sabado domingo",
    "dilluns dimarts dimecres dijous divendres dissabte diumenge",
    "lunedì martedì mercoledì giovedì venerdì sabato domenica",
    "segunda terça quarta quinta sexta",
    "luni marți miercuri joi vineri sâmbătă duminică",
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
    "mandag måndag tirsdag tisdag onsdag torsdag fredag lørdag lördag søndag söndag",
    "maanantai tiistai keskiviikko torstai perjantai lauantai sunnuntai",
    "poniedziałek wtorek środa czwartek piątek sobota niedziela",
    "pondělí úterý středa čtvrtek pátek neděle",
    "hétfő kedd szerda csütörtök péntek szombat vasárnap",
    "pazartesi salı çarşamba perşembe cuma cumartesi pzt cmt",
    "понедельник вторник среда четверг пятница суббота воскресенье пн вт чт пт сб вс",
    "понеділок вівторок середа четвер субота неділя нд",
    "понеделник сряда четвъртък петък събота неделя",
    "δευτέρα τρίτη τετάρτη πέμπτη παρασκευή σάββατο κυριακή",
];

/// Whether a word in lower case names or abbreviates a weekday, and not as English does.
pub fn is_foreign(word: &str) -> bool {
    let is_in = |language: &str| language.split(' ').any(|name| name.starts_with(word));
    word.chars().nth(1).is_some() && !(word.len() > 2 && is_in(ENGLISH)) && OTHERS.into_iter().any(is_in)
}
