// What a tick means under a header. The patterns match parts of normalised headers.
const NEGATIVE_HINT =
  /revoked|removed|deleted|disabled|inactive|expired|terminated|suspended|(?<!un|unb)locked|leaver|^left|gesperrt|deaktiviert|inaktiv|gelöscht|entzogen|ausgeschieden|désactivé|inactif|supprimé|bloqué|無効|削除|禁用/;
const NEGATIVE_HEADER =
  /^((is|has)?(offboarded|ended|deactivated)|(to)?(remove|delete|revoke)|block(credential|signin)|lock(status|out)?|(not|nicht|non)(active|enabled|aktiv|actif))$/;
const POSITIVE_HINT =
  /(?<!in|inter)active$|enabled|^(is|still)?(valid|current|granted|approved|allowed)$|hasaccess|^(aktiv|actif)$/;

/** The mark that says that access is over: `yes` under "Disabled", and `no` under "Active". */
export function findEndingMark(name: string): 'yes' | 'no' | undefined {
  if (NEGATIVE_HINT.test(name) || NEGATIVE_HEADER.test(name)) return 'yes';
  return POSITIVE_HINT.test(name) ? 'no' : undefined;
}

const LOCK_HEADER =
  /^(uflag|(user|account|admin)?lock(flag|code|status|reason)?|(benutzer)?sperr(e|kennzeichen|status))$/;
const COUNT_HINT = /days|months|since|count$|attempts|number|tage|anzahl|jours/;
/** The bit of Active Directory's `userAccountControl` that disables an account. */
const ACCOUNT_DISABLED = 2;

/** For the header of a numeric flag, such as SAP's UFLAG: tells whether a value says that access is over. */
export function findLockTest(name: string): ((flag: number) => boolean) | undefined {
  if (name === 'useraccountcontrol') return (flag) => (flag & ACCOUNT_DISABLED) !== 0;
  const isFlag =
    LOCK_HEADER.test(name) || (findEndingMark(name) === 'yes' && !COUNT_HINT.test(name));
  return isFlag ? (flag) => flag !== 0 : undefined;
}
