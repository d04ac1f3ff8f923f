// Qlik's own types for what the sync reads. They are only types: the package is not loaded at run time.
import type * as Audits from '@qlik/api/audits';
import type * as Groups from '@qlik/api/groups';
import type * as Items from '@qlik/api/items';
import type * as Licenses from '@qlik/api/licenses';
import type * as Roles from '@qlik/api/roles';
import type * as Spaces from '@qlik/api/spaces';
import type * as Users from '@qlik/api/users';

/** The function of Qlik's package that stands for each list. `{id}` is a space's id. */
interface ListCalls {
  '/users': typeof Users.getUsers;
  '/groups': typeof Groups.getGroups;
  '/roles': typeof Roles.getRoles;
  '/licenses/assignments': typeof Licenses.getLicenseAssignments;
  '/spaces': typeof Spaces.getSpaces;
  '/spaces/{id}/assignments': typeof Spaces.getSpaceAssignments;
  '/spaces/{id}/shares': typeof Spaces.getSpaceShares;
  '/items': typeof Items.getItems;
  '/audits': typeof Audits.getAudits;
  '/audits/types': typeof Audits.getAuditTypes;
}

export type ListPath = keyof ListCalls;
export type ListPage<Path extends ListPath> = Awaited<ReturnType<ListCalls[Path]>>['data'];
export type ListItem<Path extends ListPath> = NonNullable<ListPage<Path>['data']>[number];

type Arguments<Path extends ListPath> = Parameters<ListCalls[Path]>;
type QueryOf<Path extends ListPath> = Path extends `/spaces/{id}/${string}`
  ? Arguments<Path>[1]
  : Path extends '/audits/types'
    ? object
    : Arguments<Path>[0];

/** `/items` takes several types joined by commas, which its type does not allow for. */
export type ListQuery<Path extends ListPath> = Path extends '/items'
  ? Omit<QueryOf<Path>, 'resourceType'> & { resourceType: string }
  : QueryOf<Path>;

/** What each address that is not a list answers with. */
export interface QlikRecords {
  '/users/me': Users.User;
  '/users/{id}': Users.User;
  '/groups/{id}': Groups.Group;
  '/licenses/overview': Licenses.LicenseOverview;
  '/licenses/settings': Licenses.SettingsBody;
}

export type ArchiveDay = Audits.GetArchiveResult;
