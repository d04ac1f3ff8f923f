import type { Schemas } from '@whocould/client';
import type { ReactNode } from 'react';
import type { UrlState } from '../state/url-state';
import { AppView } from '../views/app';
import { AskView } from '../views/ask';
import { CompareView } from '../views/compare';
import { FindingsView } from '../views/findings';
import { GroupView } from '../views/group';
import { ImportsView } from '../views/imports';
import { KeysView } from '../views/keys';
import { LogView } from '../views/log';
import { OverviewView } from '../views/overview';
import { PersonView } from '../views/person';
import { PolicyView } from '../views/policy';
import { QuarantineView } from '../views/quarantine';
import { ReportsView } from '../views/reports';
import { ReviewsView } from '../views/reviews/reviews';
import { SpaceView } from '../views/space';
import { UploadView } from '../views/upload/upload';
import { WebhooksView } from '../views/webhooks';

export interface View {
  readonly name: string;
  readonly label: string;
  readonly Page: () => ReactNode;
  /** Who is offered the view. The default is `read`. */
  readonly scope?: Schemas['Caller']['scopes'][number];
  /** Which of the controls for time apply. The default is all. */
  readonly time?: 'zone' | 'none';
}

export interface Section {
  readonly label: string;
  readonly views: readonly [View, ...View[]];
}

/** Each section is one entry of the navigation, and its views are tabs. */
export const SECTIONS: readonly Section[] = [
  { label: 'Overview', views: [{ name: 'overview', label: 'Overview', Page: OverviewView }] },
  {
    label: 'Ask',
    views: [
      { name: 'ask', label: 'Who could', Page: AskView },
      { name: 'compare', label: 'Compare', Page: CompareView },
    ],
  },
  {
    label: 'Browse',
    views: [
      { name: 'person', label: 'People', Page: PersonView },
      { name: 'group', label: 'Groups', Page: GroupView },
      { name: 'space', label: 'Spaces', Page: SpaceView },
      { name: 'app', label: 'Apps', Page: AppView },
      { name: 'policy', label: 'Policy', Page: PolicyView },
    ],
  },
  {
    label: 'Reviews',
    views: [
      { name: 'reviews', label: 'Reviews', Page: ReviewsView, scope: 'review', time: 'zone' },
    ],
  },
  { label: 'Reports', views: [{ name: 'reports', label: 'Reports', Page: ReportsView }] },
  {
    label: 'Data',
    views: [
      { name: 'findings', label: 'Findings', Page: FindingsView },
      { name: 'upload', label: 'Add files', Page: UploadView, scope: 'ingest', time: 'none' },
      { name: 'imports', label: 'Imports', Page: ImportsView, time: 'zone' },
      { name: 'log', label: 'Log', Page: LogView, time: 'zone' },
      {
        name: 'quarantine',
        label: 'Quarantine',
        Page: QuarantineView,
        scope: 'admin',
        time: 'zone',
      },
    ],
  },
  {
    label: 'Settings',
    views: [
      { name: 'keys', label: 'Keys', Page: KeysView, scope: 'admin', time: 'zone' },
      { name: 'webhooks', label: 'Webhooks', Page: WebhooksView, scope: 'admin', time: 'zone' },
    ],
  },
];

/** A link in the navigation leads to the top of its view, and not back into the review or report last open. */
export function linkTo({ name }: View): UrlState {
  return {
    view: name,
    review: undefined,
    tab: undefined,
    reviewer: undefined,
    decision: undefined,
    report: undefined,
  };
}
