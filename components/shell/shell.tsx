'use client';

import clsx from 'clsx';
import { signOut } from 'next-auth/react';
import Link from 'next/link';
import { usePathname } from 'next/navigation';
import type { ReactNode } from 'react';
import { getMe } from '@/lib/contracts/operations/identity';
import { can } from '@/lib/contracts/permissions';
import { CLINIC_KEY } from '@/lib/queries/call';
import { useRead } from '@/lib/queries/hooks';
import { Button } from '../ui/button';
import { CONTROL } from '../ui/field';
import { PageHeader } from '../ui/layout';
import { Pending } from '../ui/notice';
import { Brand } from './brand';
import { PAGES } from './pages';

function switchClinic(id: string): void {
  sessionStorage.setItem(CLINIC_KEY, id);
  window.location.assign('/subscriptions');
}

async function leave(): Promise<void> {
  await signOut({ redirect: false });
  window.location.assign('/sign-in');
}

export function Shell({ children }: { children: ReactNode }): ReactNode {
  const path = usePathname();
  const { data: me, error } = useRead(getMe);
  if (!me)
    return (
      <main className="p-8">
        <Pending error={error} />
      </main>
    );
  const barred = PAGES.find(({ href, needs }) => path.startsWith(href) && !can(me, needs));
  return (
    <div className="min-h-dvh md:grid md:grid-cols-[14rem_minmax(0,1fr)]">
      <header className="border-line bg-card flex flex-col gap-4 border-b p-4 md:sticky md:top-0 md:h-dvh md:border-r md:border-b-0">
        <Brand />
        <select
          aria-label="Clinic"
          className={CONTROL}
          value={me.clinic.id}
          onChange={(event) => switchClinic(event.target.value)}
        >
          {me.clinics.map(({ id, name }) => (
            <option key={id} value={id}>
              {name}
            </option>
          ))}
        </select>
        <nav className="flex flex-wrap gap-1 md:grow md:flex-col">
          {PAGES.filter(({ needs }) => can(me, needs)).map(({ href, label }) => (
            <Link
              key={href}
              href={href}
              aria-current={path.startsWith(href) ? 'page' : undefined}
              className={clsx(
                'rounded-md px-3 py-1.5 font-medium',
                path.startsWith(href) ? 'bg-accent/10 text-accent' : 'text-soft hover:text-ink',
              )}
            >
              {label}
            </Link>
          ))}
        </nav>
        <div className="flex items-center justify-between gap-2 md:flex-col md:items-stretch">
          <p className="truncate">
            {me.label}
            <span className="text-soft block text-xs capitalize">{me.role}</span>
          </p>
          <Button onClick={leave}>Sign out</Button>
        </div>
      </header>
      <main className="mx-auto flex w-full max-w-6xl flex-col gap-5 p-4 md:p-8">
        {barred ? (
          <PageHeader title="Not allowed" about={`The ${me.role} role may not use the ${barred.label} page.`} />
        ) : (
          children
        )}
      </main>
    </div>
  );
}
