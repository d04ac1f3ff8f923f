// The headers of other products and languages. In each list, an earlier header wins over a later one.
import { normalizeName } from '../../grid/grid';
import { findBasicColumn, type SheetColumn } from '../columns';

export function toWords(text: string): string[] {
  return text.trim().split(/\s+/).map(normalizeName);
}

/** Users, groups and spaces come by id, by name, or by both. Beside an id, the name goes to `label`. */
export const ENTITY_HEADERS = [
  {
    field: 'user',
    label: 'name',
    ids: toWords(`UserID UserPrincipalName UPN SignInName Identifier Login LoginName LoginID UserLogin
      LogonName sAMAccountName AssigneeID GranteeID PrincipalID MemberID AccountID EmployeeID EmployeeNumber
      EmployeeNo StaffID BenutzerID Benutzerkennung Anmeldename Personalnummer IDUtilisateur Identifiant
      Matricule ユーザーID 社員番号 用户ID 工号 账号`),
    names:
      toWords(`User UserName Person Member 用户 Users Members MemberName Assignee AssigneeName Grantee
      GranteeName Principal PrincipalName Account AccountName Identity Employee Benutzer Benutzername Nutzer
      Mitarbeiter Mitglied Utilisateur NomUtilisateur NomDUtilisateur NomDeLUtilisateur Membre Collaborateur
      ユーザー ユーザ ユーザー名 メンバー 用户名 用户名称 成员 使用者`),
  },
  {
    field: 'space',
    label: 'space_name',
    ids: toWords('SpaceID WorkspaceID BereichsID IDEspace スペースID 空间ID'),
    names:
      toWords(`Space SpaceName 空间 Spaces Workspace WorkspaceName Stream StreamName Bereich Bereichsname
      Arbeitsbereich Espace NomEspace NomDeLEspace EspaceDeTravail スペース スペース名 空间名称 工作区 空間`),
  },
  {
    field: 'group',
    label: 'group_name',
    ids: toWords('GroupID GruppenID IDGroupe グループID 组ID'),
    names:
      toWords(`Group 组 群组 GroupName GroupDisplayName Groups UserGroup SecurityGroup ADGroup Team TeamName
      Gruppe Gruppenname Groupe NomDuGroupe グループ グループ名 组名 组名称 用户组`),
  },
] as const;

/** What other systems give roles on. These are the space only where no column is more like one. */
export const SPACE_STAND_INS =
  toWords(`ApplicationName Application AppName App System SystemName Scope
  ItemName Project ProjectName Repository Repo Site Folder Anwendung システム 系统 应用`);

/** Columns that say what a row means, and are read in every table. */
export const MEANING_HEADERS: Partial<Record<SheetColumn, string[]>> = {
  roles:
    toWords(`RoleName UserRole RoleDefinitionName AssignedRole AssignedRoles AccessRole WorkspaceRole
    GroupUserAccessRight Permission Permissions PermissionLevel AccessLevel AccessRight AccessRights Access
    Rights Privilege CapabilityType Capability Rolle Rollen Bereichsrolle Berechtigung Berechtigungen Rôle
    Rôles RôleDEspace Autorisation Autorisations Droit Droits ロール スペースロール 役割 権限 权限 空间角色`),
  from: toWords(`StartTime StartDateTime StartsOn StartsAt Starts Begin BeginDate DateFrom EffectiveFrom
    EffectiveDate ValidSince AccessFrom AccessStart AccessStartDate DateGranted Granted GrantedOn GrantedAt
    GrantedDate GrantDate AssignedOn AssignedAt AssignedDate DateAssigned DateAdded AddedOn MemberSince Von Ab
    Seit Beginn GültigAb GültigVon Startdatum Début Debut DateDeDébut DateDébut Depuis Du ValideDu 開始 開始日
    開始日時 付与日 开始时间 生效日期 授权日期`),
  to: toWords(`EndTime EndDateTime EndsOn EndsAt Ends DateTo EffectiveTo EffectiveUntil ValidUntil ValidTill
    ValidThrough ValidThru AccessUntil AccessEnd AccessEndDate Till Through Expiry ExpiryDate Expires ExpiresOn
    ExpiresAt Expiration ExpirationDate DateRevoked RevokedOn RevokedAt RevokedDate RevocationDate UnassignedOn
    DateRemoved RemovedOn RemovalDate Bis Ende GültigBis Enddatum Ablaufdatum Fin DateDeFin DateFin Au Jusquau
    ValideJusquau DateDExpiration 終了 終了日 終了日時 有効期限 结束时间 到期日 到期日期 截止日期 失效日期 有效期至`),
  status:
    toWords(`Status AccessStatus AssignmentStatus AccountStatus UserStatus Active IsActive Enabled
    AccountEnabled Aktiv Statut Actif ステータス 状態 状态`),
  via_group: toWords(
    'SpaceRoleInheritedFromGroup InheritedFromGroup InheritedFrom ViaGroup ViaMechanism',
  ),
  level: toWords('SpaceRoleAssignmentTypeLevel AssignmentLevel'),
};

/** Columns that add details. A table that the basic headers make whole is read without them. */
export const DETAIL_HEADERS: Partial<Record<SheetColumn, string[]>> = {
  name: toWords(
    `EmployeeName UserDisplayName UserFullName Anzeigename Nom NomComplet 氏名 名前 姓名`,
  ),
  email:
    toWords(`UserEmail WorkEmail PrimaryEmail MemberEmail EMailAdresse AdresseEMail Courriel メール
    メールアドレス 邮箱 电子邮件`),
  licence: toWords('UserEntitlement UserLicence Lizenz Lizenztyp ライセンス 資格 许可'),
  space_type: toWords('Bereichstyp TypeDEspace スペースの種類 スペースタイプ'),
  actor: toWords('AssignedBy AddedBy VergebenVon AccordéPar 付与者 授权人'),
  from: toWords('Date Timestamp Time When DateTime Datum 日付 日期 时间'),
};

/** Headers that are read only if their values bear them out. */
export const TYPE_HEADERS =
  toWords(`HolderType MemberType PrincipalType ObjectType GranteeType AssigneeType
  IdentityType SubjectType UserOrGroup Type Kind UserType AccountType Typ Art 種類 タイプ 类型`);
export const CHANGE_HEADERS =
  toWords(`Change ChangeType Action Flag Operation AddRemove Type Event Aktion
  Änderung Opération 操作`);

/** Headers that name one app in a space. */
export const APP_HEADERS =
  toWords(`Resource ResourceID ResourceName App AppID AppName ApplicationName
  Report ReportName Dashboard DashboardName Workbook アプリ名 应用名称`);

/** Headers that are neither a space of a matrix nor a candidate for a missing column. */
export const HARMLESS_HEADERS =
  toWords(`Department Dept Division Title JobTitle Manager Reviewer Location Office
  Country CostCenter CostCentre Comment Comments Note Notes Remark Remarks Description Ticket Total Count No Nr
  ID FirstName LastName Abteilung Kommentar Bemerkung Summe Département Commentaire 部署 備考 合計 部门 备注 合计`);

const KNOWN = new Set([
  ...ENTITY_HEADERS.flatMap(({ ids, names }) => [...ids, ...names]),
  ...[MEANING_HEADERS, DETAIL_HEADERS].flatMap((headers) => Object.values(headers).flat()),
  ...SPACE_STAND_INS,
]);

/** `name` is normalised. */
export function isKnownHeader(name: string): boolean {
  return KNOWN.has(name) || findBasicColumn(name) !== undefined;
}
