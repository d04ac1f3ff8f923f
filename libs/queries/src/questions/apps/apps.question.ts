import { distinct, foldCase, formatTime, instantPeriod, lastMomentAt } from '@whocould/domain';
import { defineQuestion, withSnapshot } from '../../define-question';
import type { ParsedQuery } from '../../parameters/query';
import { PAGE_PARAMETERS } from '../../parameters/question-spec';
import { paginateList } from '../../responses/paging';
import { loadAllApps, loadApps } from '../../snapshot/apps';
import type { ReadSnapshot } from '../../snapshot/read-snapshot';
import { APPS_RESPONSE, type AppsResponse } from './apps.response';

export const APPS_QUESTION = defineQuestion({
  summary: 'List the apps, or find them by id or by part of a name',
  required: [],
  optional: ['text', 'resource', 'at', ...PAGE_PARAMETERS],
  response: APPS_RESPONSE,
  answer: withSnapshot(answerApps),
});

async function answerApps(snapshot: ReadSnapshot, query: ParsedQuery): Promise<AppsResponse> {
  const { params, at } = query;
  const found = await (params.resource === undefined
    ? loadAllApps(snapshot)
    : loadApps(snapshot, [params.resource]));
  const all = [...found.values()].sort((a, b) => a.history.key - b.history.key);
  const appNames = await snapshot.names(all.map(({ history }) => history.key));
  const text = foldCase(params.text ?? '');
  const { items: apps, next } = await paginateList(
    query,
    snapshot.position,
    all,
    ({ id, history }) =>
      [id, ...appNames.allNames(history.key)].some((name) => foldCase(name).includes(text)),
  );

  const moment = lastMomentAt(at);
  const spaces = await snapshot.findKeys(
    'space',
    distinct(apps.flatMap((app) => app.locationAt(moment) ?? [])),
  );
  const owners = await snapshot.findKeys(
    'user',
    distinct(apps.flatMap((app) => app.ownerAt(moment) ?? [])),
  );
  const names = await snapshot.names([...spaces.values(), ...owners.values()]);
  const nameOf = (key: number | undefined): string | null =>
    key === undefined ? null : names.label(key, at);
  const items = apps.map((app) => {
    const space = app.locationAt(moment) ?? null;
    const owner = app.ownerAt(moment);
    return {
      resource: app.id,
      resourceName: appNames.label(app.history.key, at),
      exists: app.existsAt(moment),
      space,
      spaceName: nameOf(spaces.get(space ?? '')),
      owner,
      ownerName: nameOf(owners.get(owner ?? '')),
      sectionAccess: app.hasSectionAccessWithin(instantPeriod(at)) ?? null,
    };
  });
  return { items, next, position: snapshot.position, at: formatTime(at) };
}
