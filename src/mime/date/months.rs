//! The names of the months in European languages, which programs write when they format a date for their locale.

/// Each language's months in order. `/` separates the forms of one: the genitive, or a short one that is no prefix.
const LANGUAGES: [&str; 21] = [
    "januar/jänner februar märz/mrz/maerz april mai juni juli august september oktober november dezember",
    "janvier février/fevrier mars avril mai juin juillet août/aout septembre octobre novembre décembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre/setiembre octubre noviembre diciembre",
    "gener febrer març abril maig juny juliol agost setembre octubre novembre desembre",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
    "ianuarie februarie martie aprilie mai iunie iulie august septembrie octombrie noiembrie decembrie",
    "januari februari maart/mrt april mei juni juli augustus september oktober november december",
    "januar februar marts april maj juni juli augusti september oktober november desember",
    "tammikuuta helmikuuta maaliskuuta huhtikuuta toukokuuta kesäkuuta heinäkuuta elokuuta syyskuuta lokakuuta marraskuuta joulukuuta",
    "jaanuar veebruar märts aprill mai juuni juuli august september oktoober november detsember",
    "styczeń/stycznia luty/lutego marzec/marca kwiecień/kwietnia maja czerwiec/czerwca lipiec/lipca sierpień/sierpnia wrzesień/września października/pazdziernika listopada grudzień/grudnia",
    "leden/ledna února březen/března duben/dubna květen/května červen/června/čvn červenec/července/čvc srpen/srpna září říjen/října listopadu prosinec/prosince",
    "januára februára marec apríla mája júna júla avgust septembra októbra novembra decembra",
    "január február március április május június július augusztus szeptember október november december",
    "janvāris februāris marts aprīlis maijs jūnijs jūlijs augusts septembris oktobris novembris decembris",
    "ocak şubat mart nisan mayıs haziran temmuz ağustos eylül ekim kasım aralık",
    "январь/января февраль/февраля марта апрель/апреля май/мая июнь/июня июль/июля августа сентябрь/сентября октябрь/октября ноябрь/ноября декабрь/декабря",
    "січень/січня лютий/лютого березень/березня квітень/квітня травень/травня червень/червня липень/липня серпень/серпня вересень/вересня жовтень/жовтня листопада грудень/грудня",
    "януари февруари март април май юни юли август септември октомври ноември декември",
    "ιανουαρίου φεβρουαρίου μαρτίου/μάρτιος απριλίου μαΐου/μαϊ/μάιος ιουνίου/ιούνιος ιουλίου/ιούλιος αυγούστου/αύγουστος σεπτεμβρίου οκτωβρίου νοεμβρίου/νοέμβριος δεκεμβρίου",
];

/// The month, from 1, that a word in lower case names or abbreviates. `None` also if it could be several.
pub fn by_name(word: &str) -> Option<u32> {
    word.chars().nth(2)?;
    let months = LANGUAGES.iter().flat_map(|language| language.split(' ').zip(1..));
    let forms = months.flat_map(|(forms, month)| forms.split('/').map(move |form| (form, month)));
    let mut found: Vec<_> = forms.filter(|(form, _)| form.starts_with(word)).collect();
    if let Some(&(_, month)) = found.iter().find(|(form, _)| *form == word) {
        return Some(month);
    }
    found.dedup_by_key(|(_, month)| *month);
    if let [(_, month)] = found[..] { Some(month) } else { None }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_language_has_twelve_months_that_agree_with_the_others() {
        for language in LANGUAGES {
            assert_eq!(language.split(' ').count(), 12, "{language}");
            for (forms, month) in language.split(' ').zip(1..) {
                forms.split('/').for_each(|form| assert_eq!(by_name(form), Some(month), "{form}"));
            }
        }
    }
}
