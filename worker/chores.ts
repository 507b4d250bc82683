import type { Chore } from '@/lib/services/installation/run-upkeep';

/** Periodic upkeep. Each chore runs on one worker at a time. */
export const chores: Record<string, Chore> = {};
