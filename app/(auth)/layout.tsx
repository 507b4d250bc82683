import type { ReactNode } from 'react';
import { Brand } from '@/components/shell/brand';

export default function AuthLayout({ children }: { children: ReactNode }): ReactNode {
  return (
    <main className="mx-auto grid min-h-dvh max-w-sm content-center gap-6 p-4">
      <Brand />
      {children}
    </main>
  );
}
