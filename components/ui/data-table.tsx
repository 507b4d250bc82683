import type { UseInfiniteQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Button } from './button';
import { Card } from './layout';
import { Notice, Pending } from './notice';

interface Props<Row> {
  list: UseInfiniteQueryResult<Row[]>;
  /** Cells by their column's heading. A phone shows the first two. */
  columns: Record<string, (row: Row) => ReactNode>;
  empty: string;
}

const CELL = 'px-4 py-2.5 max-sm:nth-[n+3]:hidden';

export function DataTable<Row extends { id: string }>({ list, columns, empty }: Props<Row>): ReactNode {
  if (!list.data) return <Pending error={list.error} />;
  if (list.data.length === 0)
    return (
      <Card>
        <p className="text-soft py-8 text-center">{empty}</p>
      </Card>
    );
  return (
    <>
      <Notice>{list.error?.message}</Notice>
      <div className="border-line bg-card overflow-x-auto rounded-lg border">
        <table className="w-full text-left">
          <thead className="text-soft text-xs">
            <tr>
              {Object.keys(columns).map((heading) => (
                <th key={heading} className={`${CELL} font-medium`}>
                  {heading}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {list.data.map((row) => (
              <tr key={row.id} className="border-line border-t">
                {Object.entries(columns).map(([heading, cell]) => (
                  <td key={heading} className={CELL}>
                    {cell(row)}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {list.hasNextPage && (
        <Button onClick={() => list.fetchNextPage()} disabled={list.isFetchingNextPage}>
          Show more
        </Button>
      )}
    </>
  );
}
