import type { ReactNode } from 'react';

export function Brand(): ReactNode {
  return (
    <div className="flex items-center gap-2 text-base font-semibold">
      <img src="/icon.svg" alt="" className="size-6" />
      Carehook
    </div>
  );
}
