import { useMutation } from '@tanstack/react-query';
import type { Download, TenantClient } from '@whocould/client';
import { type ReactNode, useState } from 'react';
import { useRoute } from '../api/answers';
import { callTenant, type Parameters, saveFile } from '../api/client';
import { readReport } from '../api/read-report';
import { useRequest } from '../api/requests';
import { Card, ErrorNotice, FormField, Link, QueryResult } from '../components/common';
import { FileButton, SelectField } from '../components/form-parts';
import { usePeriod } from '../components/period-fields';
import { navigate, useUrlState } from '../state/url-state';
import { ReportTable } from './report-table';

const FORMATS = { xlsx: 'Excel', csv: 'CSV', html: 'Printable', json: 'JSON' };
const DATE_ORDERS = [
  ['', 'Work it out'],
  ['dmy', 'Day first'],
  ['mdy', 'Month first'],
] as const;

interface ReportCardProps {
  name: string;
  title: string;
  about: string;
  needs?: Parameters;
  /** Set for a report that takes no period. */
  isAtInstant?: boolean;
  /** For a report that is made from a file. */
  upload?: { file: File | undefined; parameters: Parameters };
  children?: ReactNode;
}

/** One report among the others or, once it is opened, alone with its rows. */
export function ReportCard({
  name,
  title,
  about,
  needs = {},
  isAtInstant,
  upload,
  children,
}: ReportCardProps): ReactNode {
  const { tenant, space, report: opened } = useUrlState();
  const period = usePeriod();
  const { parameters } = useRoute()(name, {
    space,
    ...(!isAtInstant && period),
    ...needs,
    ...upload?.parameters,
  });
  const file = upload?.file;
  const isReady = Object.values(needs).every(Boolean) && (!upload || file !== undefined);
  const request = (
    client: TenantClient,
    format: string,
    signal?: AbortSignal,
  ): Promise<Download> =>
    file
      ? client.leavers(file, { ...parameters, format }, { signal })
      : client.download(`reports/${name}`, { ...parameters, format }, { signal });
  const rows = useRequest(
    ['report', name, parameters, file?.name, file?.lastModified],
    async (client, { signal }) => readReport(await request(client, 'json', signal)),
    opened === name && isReady,
  );
  const download = useMutation({
    mutationFn: async (format: string) =>
      saveFile(
        await callTenant(tenant, async (client) => (await request(client, format)).blob()),
        `${name}.${format}`,
      ),
  });
  if (opened !== undefined && opened !== name) return null;
  return (
    <Card title={title} aside={opened && <Link to={{ report: undefined }}>All reports</Link>}>
      <p className="lead">{about}</p>
      {children && <div className="controls">{children}</div>}
      <div className="buttons">
        {!opened && (
          <button
            className="primary"
            disabled={!isReady}
            onClick={() => navigate({ report: name })}
          >
            Show
          </button>
        )}
        {Object.entries(FORMATS).map(([format, label]) => (
          <button
            key={format}
            disabled={!isReady}
            aria-busy={download.isPending}
            onClick={() => download.isPending || download.mutate(format)}
          >
            {download.isPending && download.variables === format ? 'Preparing…' : label}
          </button>
        ))}
      </div>
      {download.error && <ErrorNotice error={download.error} />}
      {opened && isReady && (
        <QueryResult query={rows}>{(report) => <ReportTable {...{ title, report }} />}</QueryResult>
      )}
    </Card>
  );
}

export function LeaversCard(): ReactNode {
  const [file, setFile] = useState<File>();
  const [dateOrder, setDateOrder] = useState<string>();
  const [lastDay, setLastDay] = useState('');
  return (
    <ReportCard
      name="leavers"
      title="Leavers who kept access"
      about="Choose HR's list of everybody, with the last day of those who left. It is read, and not stored."
      upload={{ file, parameters: { dateOrder, map: lastDay && `${lastDay}=last_day` } }}
      isAtInstant
    >
      <FileButton
        choose={(chosen) => {
          setFile(chosen);
          navigate({ report: 'leavers' });
        }}
      >
        {file ? `Roster: ${file.name}` : 'Choose the roster'}
      </FileButton>
      {file && (
        <>
          <SelectField
            label="Order in dates"
            value={dateOrder}
            choices={DATE_ORDERS}
            set={setDateOrder}
          />
          <FormField label="Column of the last day">
            <input
              placeholder="Work it out"
              defaultValue={lastDay}
              onBlur={({ target }) => setLastDay(target.value.trim())}
            />
          </FormField>
        </>
      )}
    </ReportCard>
  );
}
