import type { ReactNode } from 'react';
import { useHasLicences, useRoute } from '../api/answers';
import { Card, DownloadButton } from '../components/common';
import { DateInput } from '../components/date-input';
import { PeriodFields } from '../components/period-fields';
import { ActionPicker, EntityPicker } from '../components/pickers';
import { navigate, useUrlState } from '../state/url-state';
import { LeaversCard, ReportCard } from './report-card';

export function ReportsView(): ReactNode {
  const { action, second, earlier, report } = useUrlState();
  const routeOf = useRoute();
  const hasLicences = useHasLicences();
  return (
    <>
      <div className="card controls">
        <EntityPicker kind="space" placeholder="All spaces" />
        <PeriodFields />
      </div>
      <div className="halves">
        <ReportCard
          name="access-review"
          title="Access review"
          about={`Each person, space, role and route, ${hasLicences ? 'with the licence, ' : ''}since when and granted by whom.`}
        />
        <ReportCard
          name="joiners-movers-leavers"
          title="Joiners, movers and leavers"
          about="Who came, changed and left, and what leavers still hold. Best for a period."
        />
        <ReportCard
          name="privileged-access"
          title="Privileged access"
          about="Admins, owners and managers, with self-grants and grants that lasted less than a day."
        />
        {hasLicences && (
          <ReportCard
            name="licence-mismatch"
            title="Licence mismatch"
            about="Analyzers in management roles, and Professional seats that gain nothing."
          />
        )}
        <ReportCard
          name="unused-access"
          title="Unused access"
          about={`Roles ${hasLicences ? 'and paid seats ' : ''}with no recorded use in the last 90 days.`}
          isAtInstant
        />
        <LeaversCard />
        <ReportCard
          name="separation-of-duties"
          title="Separation of duties"
          about="Choose two actions to see who held both in one space, and when."
          needs={{ first: action, second }}
        >
          <ActionPicker
            label="One action"
            value={action}
            pick={(picked) => navigate({ action: picked })}
          />
          <ActionPicker
            label="The other"
            value={second}
            pick={(picked) => navigate({ second: picked })}
          />
        </ReportCard>
        <ReportCard
          name="late-corrections"
          title="Late corrections"
          about="Choose the day of an earlier report to see what the ledger has learned since."
          needs={{ earlier }}
        >
          <DateInput
            label="The earlier report was made on"
            value={earlier}
            set={(day) => navigate({ earlier: day })}
          />
        </ReportCard>
      </div>
      {!report && (
        <Card title="Evidence">
          <p className="lead">
            Every answer under Ask has an evidence pack, which anyone can check offline with{' '}
            <code>whocould verify</code>. A signed checkpoint, kept somewhere else, proves later
            that history was not rewritten.
          </p>
          <div className="buttons">
            <DownloadButton
              route={routeOf('checkpoint', { at: undefined, tz: undefined, knownAt: undefined })}
              name="checkpoint.json"
            >
              Signed checkpoint
            </DownloadButton>
          </div>
        </Card>
      )}
    </>
  );
}
