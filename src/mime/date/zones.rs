//! The offsets of time zones that are given by name.

/// The zones of RFC 5322, and other common ones whose names have one meaning in mail.
pub fn abbreviated_minutes(name: &[u8]) -> Option<i64> {
    let hours = match name {
        b"ndt" => return Some(-150),
        b"npt" => return Some(345),
        b"acst" => return Some(570),
        b"acdt" => return Some(630),
        b"hst" => -10,
        b"akst" | b"hdt" => -9,
        b"pst" | b"akdt" => -8,
        b"mst" | b"pdt" => -7,
        b"cst" | b"mdt" => -6,
        b"est" | b"cdt" => -5,
        b"edt" | b"clt" => -4,
        b"adt" | b"art" | b"brt" | b"clst" | b"uyt" => -3,
        b"brst" => -2,
        b"gmt" | b"ut" | b"utc" | b"z" | b"wet" => 0,
        b"cet" | b"met" | b"mez" | b"bst" | b"west" | b"wat" => 1,
        b"cest" | b"mest" | b"mesz" | b"eet" | b"sast" | b"cat" => 2,
        b"eest" | b"msk" | b"eat" | b"idt" | b"trt" => 3,
        b"msd" => 4,
        b"pkt" => 5,
        b"ict" | b"wib" => 7,
        b"hkt" | b"sgt" | b"awst" | b"myt" | b"pht" | b"wita" => 8,
        b"jst" | b"kst" => 9,
        b"aest" => 10,
        b"aedt" => 11,
        b"nzst" => 12,
        b"nzdt" => 13,
        _ => return None,
    };
    Some(hours * 60)
}

/// Minutes east of UTC in standard time, and the regions that have it, as Windows and CLDR name them.
const REGIONS: [(i64, &str); 30] = [
    (-600, "hawaiian,hawaii,hawaii aleutian"),
    (-540, "alaskan,alaska"),
    (-480, "pacific"),
    (-420, "mountain,us mountain"),
    (-360, "central,canada central,central america,mexico"),
    (-300, "eastern,us eastern,sa pacific,colombia,peru"),
    (-240, "atlantic,sa western,pacific sa,central brazilian,chile,venezuela"),
    (-210, "newfoundland"),
    (-180, "e south america,sa eastern,argentina,brasilia,montevideo,uruguay"),
    (-60, "azores,cape verde"),
    (0, "gmt,greenwich,greenwich mean,british,western european,coordinated universal,universal"),
    (60, "w europe,central europe,central european,middle european,romance,w central africa,west africa,irish"),
    (
        120,
        "e europe,eastern european,fle,gtb,israel,jerusalem,egypt,south africa,central africa,middle east,kaliningrad",
    ),
    (180, "russian,moscow,turkey,belarus,arab,arabic,e africa,east africa"),
    (210, "iran"),
    (240, "gulf,arabian,caucasus,georgian,azerbaijan,armenia,mauritius"),
    (270, "afghanistan"),
    (300, "pakistan,west asia,ekaterinburg,uzbekistan"),
    (330, "india,sri lanka"),
    (345, "nepal"),
    (360, "bangladesh,central asia"),
    (390, "myanmar"),
    (420, "se asia,indochina,western indonesia,north asia"),
    (
        480,
        "china,taipei,hong kong,singapore,malay peninsula,malaysia,philippine,w australia,australian western,north asia east",
    ),
    (540, "tokyo,japan,korea,korean,yakutsk"),
    (570, "cen australia,aus central,australian central"),
    (600, "aus eastern,e australia,australian eastern,tasmania,west pacific,vladivostok"),
    (660, "central pacific"),
    (720, "new zealand,fiji"),
    (780, "tonga"),
];

/// Minutes east of UTC, if `date` has a name such as `Pacific Daylight Time` or `W. Europe Standard Time`.
pub fn spelt_out_minutes(date: &str) -> Option<i64> {
    let date = date.to_lowercase();
    if let Some((_, season)) = date.split_once("mitteleuropäische ") {
        return Some(if season.starts_with("sommer") { 120 } else { 60 });
    }
    // The whole name must match, as `SA Pacific` is not `Pacific`.
    let is_cut_short = || [" standard", " daylight", " summer"].iter().any(|end| date.trim_end().ends_with(end));
    let end = date.rfind(" time").or_else(|| is_cut_short().then_some(date.len()))?;
    let name = date[..end].rsplit(|c: char| c.is_ascii_digit() || c == '(').next()?;
    let words = || name.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    let is_summer = |word: &str| matches!(word, "daylight" | "summer");
    let is_region = |word: &&str| !is_summer(word) && !matches!(*word, "standard" | "saving" | "savings" | "am" | "pm");
    let region = words().filter(is_region).collect::<Vec<_>>().join(" ");
    let (minutes, _) = REGIONS.iter().find(|(_, regions)| regions.split(',').any(|known| known == region))?;
    Some(minutes + if words().any(is_summer) { 60 } else { 0 })
}
