"""A country as someone typed it, and the three letters that sport knows it by."""

from functools import cache

from babel import Locale
from babel.core import get_global
from babel.localedata import exists

from nutikas_live.formats.vocabulary import header_key, languages

# Babel has the countries' names and their ISO codes. These are the IOC's codes that cannot be taken from those.
_IOC = """
AE:UAE AG:ANT AO:ANG AS:ASA AW:ARU BB:BAR BD:BAN BF:BUR BG:BUL BH:BRN BM:BER BN:BRU BS:BAH BT:BHU BW:BOT BZ:BIZ CD:COD
CG:CGO CH:SUI CL:CHI CR:CRC DE:GER DK:DEN DZ:ALG FJ:FIJ FR:FRA GD:GRN GM:GAM GN:GUI GQ:GEQ GR:GRE GT:GUA GW:GBS HN:HON
HR:CRO HT:HAI ID:INA IR:IRI KH:CAM KN:SKN KW:KUW KY:CAY LK:SRI LS:LES LV:LAT LY:LBA MC:MON MG:MAD MM:MYA MN:MGL MR:MTN
MU:MRI MW:MAW MY:MAS NE:NIG NG:NGR NL:NED NI:NCA NP:NEP OM:OMA PH:PHI PR:PUR PS:PLE PT:POR PY:PAR SA:KSA SB:SOL SC:SEY
SD:SUD SI:SLO SV:ESA TD:CHA TG:TOG TL:TLS TO:TGA TW:TPE TZ:TAN UY:URU VC:VIN VG:IVB VI:ISV VN:VIE VU:VAN WS:SAM XK:KOS
YE:YEM ZA:RSA ZM:ZAM ZW:ZIM
"""
# Everyday names that Babel lacks.
_ALSO = {
    "GB": "UK, Great Britain, England, Scotland, Wales, Northern Ireland",
    "CZ": "Czech Republic, Česká republika",
    "NL": "Holland, The Netherlands",
    "US": "United States of America",
    "TR": "Turkey",
    "HK": "Hong Kong",
}


@cache
def _codes() -> dict[str, str]:
    """By the key of each name and code. A country's name is known in the languages that we read, and in its own."""
    aliases, countries = get_global("territory_aliases"), Locale("en").territories
    iso = {alias: to[0] for alias, to in aliases.items() if len(alias) == 3 and alias.isalpha() and len(to) == 1}
    iso = {alias: country for alias, country in iso.items() if country in countries and country not in ("EU", "ZZ")}
    ioc = {country: alias for alias, country in iso.items()} | dict(pair.split(":") for pair in _IOC.split())
    names = [(name, country) for country, more in _ALSO.items() for name in more.split(",")]
    names += [(name, country) for each in languages() for country, name in Locale(each).territories.items()]
    names += [(name, country) for country in ioc if (name := _own_name(country))]
    # Later ones win: BRN is Brunei to ISO, but Bahrain in sport.
    names += [*iso.items(), *((country, country) for country in ioc), *((code, each) for each, code in ioc.items())]
    return {key: ioc[country] for name, country in names if country in ioc and (key := header_key(name))}


def _own_name(country: str) -> str | None:
    language = get_global("likely_subtags").get(f"und_{country}", "en").partition("_")[0]
    return Locale(language).territories.get(country) if exists(language) else None


def ioc_code(country: str) -> str | None:
    """EST for Estonia, Eesti, EE and est."""
    return _codes().get(header_key(country))
