// The words with which tables say what a row means, in English, German, French, Japanese and Chinese.
import { normalizeName } from '../../grid/grid';
import { toWords } from './synonyms';

type Lookup<Meaning> = (text: string) => Meaning | undefined;

function lookupOf<Meaning extends string>(words: Record<Meaning, string>): Lookup<Meaning> {
  const meanings = new Map(
    Object.entries<string>(words).flatMap(([meaning, text]) =>
      toWords(text).map((word) => [word, meaning as Meaning] as const),
    ),
  );
  return (text) => meanings.get(normalizeName(text));
}

const YES = 'yes y true 1 x ja j wahr oui vrai はい 是';
const NO = 'no n false 0 nein falsch non faux いいえ 否';

const findYesOrNo = lookupOf({ yes: YES, no: `${NO} none NoAccess KeinZugriff aucun なし 无` });

/** A tick or its opposite, as in a matrix. */
export function findMark(text: string): 'yes' | 'no' | undefined {
  if (/^[✓✔☑✅√●○◯〇•]\uFE0F?$/u.test(text)) return 'yes';
  return /^[✗✘☐❌]$/u.test(text) ? 'no' : findYesOrNo(text);
}

/** `unsure` is for access that was asked for or refused, and may never have been held. */
export const findStatus = lookupOf({
  active: `active enabled current valid granted assigned approved provisioned ok live aktiv gültig actif
    activé 有効 アクティブ 有效 启用 正常 在职`,
  ended: `ended revoked disabled inactive expired removed deleted terminated suspended deactivated
    deprovisioned unassigned withdrawn blocked locked left leaver former offboarded inaktiv entzogen gesperrt
    deaktiviert abgelaufen gelöscht entfernt widerrufen ausgeschieden inactif révoqué désactivé expiré supprimé
    retiré suspendu 無効 削除済み 失効 停止 退職 期限切れ 无效 禁用 已禁用 停用 已撤销 已删除 已过期 离职`,
  unsure: `pending requested rejected denied deny declined cancelled canceled eligible proposed draft
    NotApproved PendingApproval beantragt abgelehnt refusé EnAttente 申請中 却下 待审批 已拒绝`,
});

export const findChange = lookupOf({
  add: `add added grant granted assign assigned create new keep retain update hinzufügen hinzugefügt ajouter
    ajout 追加 付与 添加 新增 授予`,
  remove: `remove removed delete deleted revoke revoked unassign unassigned drop entfernen entfernt löschen
    entziehen supprimer suppression retirer révoquer 削除 剥奪 删除 移除 撤销`,
});

export const findHolderType = lookupOf({
  user: `user users person individual member guest employee bot app ServicePrincipal ServiceAccount Benutzer
    utilisateur ユーザー 用户`,
  group: `group groups team SecurityGroup UserGroup ADGroup DistributionList Gruppe groupe グループ 组 群组 用户组`,
});

/** Whether a role is on the whole space, or on one app in it. */
export const findLevel = lookupOf({
  space: 'space workspace WholeSpace Bereich espace スペース 空间',
  app: 'app application shared share AppShare SingleApp resource item report アプリ 应用',
});

export const isDirect = (text: string): boolean =>
  /^(direct|direkt|directly|none|owner|直接)$/.test(normalizeName(text));

const NO_END = new Set(
  toWords(`open now present current ongoing never none permanent permanently indefinite indefinitely
    unlimited forever OpenEnded NoEnd NoEndDate NoExpiry NoExpiration NeverExpires DoesNotExpire
    UntilFurtherNotice UntilRevoked unbefristet unbegrenzt offen dauerhaft BisAufWeiteres illimité illimitée
    indéterminé indéterminée indéfini SansFin 無期限 期限なし なし 至今 永久 长期 无限期 无`),
);

/** A date in the year 9999 also means "no end". 2958465 is Excel's serial number for 9999-12-31. */
const LAST_YEAR = /^(9999[-/.年]|99991231|2958465\b|\w+[\s/.,-]+\w+[\s/.,-]+9999\b)/;

/** How SAP and MySQL write a missing date. */
const ZERO_DATE = /^(0{8}|0000-00-00( 00:00:00)?|00[./]00[./]0000)$/;

export function meansNoEnd(text: string): boolean {
  return (
    LAST_YEAR.test(text) ||
    ZERO_DATE.test(text) ||
    text === '∞' ||
    (!/^\d/.test(text) && NO_END.has(normalizeName(text)))
  );
}

const TOTAL =
  /(^|\s)((grand |sub-?|sous-)?totals?( général)?|sum|count|(gesamt|zwischen)?summe|gesamt(ergebnis)?|ergebnis|anzahl)(\s|:|$)|合計|総計|小計|合计|总计|小计/i;

/** A row with a word such as "Total", and otherwise only numbers. */
export function isTotalsRow(cells: readonly string[]): boolean {
  let label: string | undefined;
  for (const cell of cells) {
    if (
      /^([\d\s.,%-]*|\d+ (users|rows|people|spaces))$/.test(cell) &&
      !/\d[.-]\d+[.-]\d/.test(cell)
    )
      continue;
    if (label !== undefined) return false;
    label = cell;
  }
  return label !== undefined && TOTAL.test(label);
}
