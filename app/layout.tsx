import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { Providers } from '@/components/shell/providers';
import './globals.css';
import { cookies } from 'next/headers';

export const metadata: Metadata = { title: { default: 'Carehook', template: '%s · Carehook' } };
// Each response has its own nonce for the content security policy.
export const dynamic = 'force-dynamic';

export default async function RootLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  return (
    <html lang="en" data-theme={(await cookies()).get('carehook.theme')?.value}>
      <body>
        <Providers>{children}</Providers>
      </body>
    </html>
  );
}
